import { join } from "node:path";
import { expect, test } from "vitest";
import { machine, write } from "./machine.js";

test.runIf(process.platform !== "win32")(
  "Python is found where stat refuses it, as with the Windows Store's alias",
  async () => {
    const { home, run } = machine("python3");
    const preload = join(home, "store.cjs");
    write(
      preload,
      `const fs = require("node:fs"), { statSync } = fs;
      fs.statSync = (path, ...rest) => {
        if (!/python3$/.test(path)) return statSync(path, ...rest);
        throw Object.assign(new Error("permission denied"), { code: "EACCES" });
      };`,
    );
    const { code, stderr } = await run(["lab"], { NODE_OPTIONS: `--require "${preload}"` });
    expect([code, stderr]).toEqual([0, expect.stringContaining("Setting up a private Python")]);
  },
);
