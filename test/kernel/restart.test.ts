import { spawn } from "node:child_process";
import { utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Dealer, Subscriber } from "zeromq";
import { cliPath, scratchFolder } from "../support/scratch.js";

test("after a restart, a request's statuses reach a client whose iopub is the last to return", async () => {
  const folder = scratchFolder("restart");
  const [file, ip] = [join(folder, "kernel.json"), join(folder, "socket")];
  const ports = { shell_port: 1, iopub_port: 2, control_port: 3, stdin_port: 4, hb_port: 5 };
  writeFileSync(file, JSON.stringify({ transport: "ipc", ip, key: "", ...ports }));
  utimesSync(file, 0, 0);

  const shell = new Dealer({ reconnectInterval: 1, linger: 0 });
  const iopub = new Subscriber({ receiveTimeout: 20_000, linger: 0 });
  shell.connect(`ipc://${ip}-1`);
  iopub.connect(`ipc://${ip}-2`);
  iopub.subscribe();
  const header = { msg_id: "first", msg_type: "kernel_info_request", session: "s", version: "5.4" };
  await shell.send(["<IDS|MSG>", "", JSON.stringify(header), "{}", "{}", "{}"]);
  const kernel = spawn(process.execPath, [cliPath, "kernel", file]);
  onTestFinished(() => {
    kernel.kill();
    shell.close();
    iopub.close();
  });

  const states = [];
  for await (const frames of iopub) {
    const [parent, , content] = frames.slice(-3).map((frame) => JSON.parse(String(frame)));
    if (parent.msg_id === "first") states.push(content.execution_state);
    if (states.includes("idle")) break;
  }
  expect(states).toEqual(["busy", "idle"]);
});
