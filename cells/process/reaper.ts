import { type ChildProcess, spawn } from "node:child_process";
import type { Socket } from "node:net";
import { log } from "./log.js";

/**
 * Each line adds or removes a target: the id of a child, or the negative id of a process group.
 * The input ends when this process does. A child's own children are found with pgrep, if it exists.
 */
const SCRIPT = `
targets=" "
while read -r change id; do
  if [ "$change" = + ]; then targets="$targets$id "
  else targets="\${targets%% $id *} \${targets#* $id }"; fi
done
family() { echo "$1"; for child in $(pgrep -P "$1"); do family "$child"; done; }
[ -z "$1" ] || targets=$(for id in $targets; do family "$id"; done)
found=
for target in $targets; do kill -s TERM -- "$target" && found="$found $target"; done
[ -z "$found" ] || { sleep 1; kill -s KILL -- $found; }`;

/**
 * Ends child processes when this process ends. It is a waiting shell, because a process that is
 * killed or runs out of memory runs no more code.
 */
export class Reaper {
  readonly #input: Socket | undefined;

  /** `group` is the id of a process group to end too. It covers the children of children. */
  constructor(group?: number) {
    // On Windows, Node puts children in a job object, which ends them with this process.
    if (process.platform === "win32") return;
    const shell = spawn("/bin/sh", ["-c", SCRIPT, "cellwire-reaper", group ? "" : "descendants"], {
      cwd: "/",
      env: { PATH: `/usr/bin:/bin:${process.env.PATH}` },
      detached: true,
      stdio: ["pipe", "ignore", "ignore"],
    });
    shell.on("error", (error) => log(`Child processes may outlive this one: ${error.message}`));
    shell.unref();
    this.#input = shell.stdin as Socket | undefined;
    this.#input?.on("error", () => {}).unref();
    if (group) this.#input?.write(`+ -${group}\n`);
  }

  adopt(child: ChildProcess): void {
    const { pid } = child;
    if (pid === undefined) return;
    this.#input?.write(`+ ${pid}\n`);
    child.once("exit", () => this.#input?.write(`- ${pid}\n`));
  }
}
