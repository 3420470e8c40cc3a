import { type ChildProcess, spawn } from "node:child_process";
import type { Socket } from "node:net";
import { log } from "./log.js";

/**
 * Each line adds or removes a child, and the input ends when the kernel does. `$1` is the process
 * group that Jupyter makes for a kernel, which also holds the children's children.
 */
const SCRIPT = `
children=" "
while read -r change pid; do
  if [ "$change" = + ]; then children="$children$pid "
  else children="\${children%% $pid *} \${children#* $pid }"; fi
done
found=
for target in "-$1" $children; do kill -s TERM -- "$target" && found="$found $target"; done
[ -z "$found" ] || { sleep 1; kill -s KILL -- $found; }`;

/**
 * Ends the kernel's children when the kernel ends. It is a process of its own, a waiting shell,
 * since a kernel that is killed or runs out of memory runs no more code.
 */
export class Reaper {
  readonly #input: Socket | undefined;

  constructor() {
    // There Node puts children in a job, which ends with it.
    if (process.platform === "win32") return;
    const shell = spawn("/bin/sh", ["-c", SCRIPT, "cellwire-reaper", String(process.pid)], {
      cwd: "/",
      env: { PATH: `/usr/bin:/bin:${process.env.PATH}` },
      detached: true,
      stdio: ["pipe", "ignore", "ignore"],
    });
    shell.on("error", (error) => log(`Child processes will outlive the kernel: ${error.message}`));
    shell.unref();
    this.#input = shell.stdin as Socket | undefined;
    this.#input?.on("error", () => {});
  }

  /** Covers a kernel that leads no group, as when a wrapper script started it. */
  adopt(child: ChildProcess): void {
    const { pid } = child;
    if (pid === undefined) return;
    this.#input?.write(`+ ${pid}\n`);
    child.once("exit", () => this.#input?.write(`- ${pid}\n`));
  }
}
