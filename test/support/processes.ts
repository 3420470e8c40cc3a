import * as fs from "node:fs";

export function isAlive(pid: number) {
  try {
    // Where nothing reaps orphans, a dead one can still be signalled.
    const stat = `/proc/${pid}/stat`;
    return (
      process.kill(pid, 0) && !(fs.existsSync(stat) && /\) Z/.test(fs.readFileSync(stat, "utf8")))
    );
  } catch {
    return false;
  }
}
