#!/usr/bin/env node
const [name, ...args] = process.argv.slice(2);

// Jupyter waits for this path each time a notebook opens, so it loads no other command.
if (name === "kernel" && args[0] && !args[0].startsWith("-")) {
  const { startKernel } = await import("../kernel/start.js");
  await startKernel(args[0], () => import("./library.js"));
} else {
  const { runCommand } = await import("./commands.js");
  process.exitCode = await runCommand(name, args);
}

export {};
