function duration(ms: number): string {
  if (ms >= 59_950) {
    const seconds = Math.round(ms / 1000);
    return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  }
  const [amount, unit] = ms >= 999.5 ? [ms / 1000, "s"] : ms >= 1 ? [ms, "ms"] : [ms * 1000, "µs"];
  return `${Number(amount.toPrecision(3))} ${unit}`;
}

/** Returns a function that gives the line that `%time` prints. */
export function startTiming(): () => string {
  const usage = process.cpuUsage();
  const start = performance.now();
  return () => {
    const wall = performance.now() - start;
    const { user, system } = process.cpuUsage(usage);
    return `Wall time: ${duration(wall)}, CPU time: ${duration((user + system) / 1000)}\n`;
  };
}
