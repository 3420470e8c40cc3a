const POLL_MS = 1000;

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Calls `gone` once the process that started the kernel has ended, unless it is independent. */
export function watchParent(gone: () => void): void {
  // As in ipykernel, a launcher that wants to be outlived does not name itself.
  if (!process.env.JPY_PARENT_PID) return;
  const parent = process.ppid;
  // Jupyter names itself, since a wrapper script may stand between. On Windows this is a handle.
  const named = process.platform === "win32" ? 0 : Number(process.env.JPY_PARENT_PID);
  const watched = [parent, named].filter((pid) => pid > 1 && isRunning(pid));
  const timer = setInterval(() => {
    if (process.ppid === parent && watched.every(isRunning)) return;
    clearInterval(timer);
    gone();
  }, POLL_MS).unref();
}
