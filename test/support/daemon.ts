import { type SpawnOptions, spawn } from "node:child_process";
import { setTimeout } from "node:timers/promises";

const START_MS = 90_000;
const STOP_MS = 10_000;

export type Daemon = Awaited<ReturnType<typeof startDaemon>>;

/** Starts a server, and waits until it answers `url` with success. */
export async function startDaemon(command: string[], url: string, options: SpawnOptions = {}) {
  const child = spawn(command[0], command.slice(1), { ...options, stdio: "pipe" });
  let log = "";
  const note = (text: unknown) => (log = `${log}${text}`.slice(-100_000));
  for (const stream of [child.stdout, child.stderr]) stream.on("data", note);
  child.on("error", note);
  const exited = new Promise((done) => child.on("exit", done).on("error", done));
  const terminate = () => child.kill();
  process.once("exit", terminate);

  async function stop(signal: NodeJS.Signals = "SIGTERM") {
    process.off("exit", terminate);
    child.kill(signal);
    const hung = setTimeout(STOP_MS, true, { ref: false });
    if (await Promise.race([exited.then(() => false), hung])) child.kill("SIGKILL");
    await exited;
  }

  const deadline = AbortSignal.timeout(START_MS);
  while (!(await fetch(url, { signal: deadline }).catch(() => undefined))?.ok) {
    const ended = await Promise.race([exited.then(() => true), setTimeout(50, deadline.aborted)]);
    if (!ended) continue;
    await stop();
    throw new Error(`${command.join(" ")} did not start:\n${log}`);
  }
  return { pid: child.pid as number, log: () => log, stop };
}
