#!/usr/bin/env node
const [command, connectionFile] = process.argv.slice(2);
if (command === "kernel" && connectionFile) {
  const { startKernel } = await import("../kernel/start.js");
  await startKernel(connectionFile, () => import("./library.js"));
}
