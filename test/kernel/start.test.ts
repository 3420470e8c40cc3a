import { spawn } from "node:child_process";
import { utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Dealer, Subscriber } from "zeromq";
import { cliPath, scratchFolder } from "../support/scratch.js";

/** A bare client, so that a test decides when each of its sockets connects. */
function prepare({ reconnectInterval = 100 } = {}) {
  const folder = scratchFolder("start");
  const [file, ip] = [join(folder, "kernel.json"), join(folder, "socket")];
  const ports = { shell_port: 1, iopub_port: 2, control_port: 3, stdin_port: 4, hb_port: 5 };
  writeFileSync(file, JSON.stringify({ transport: "ipc", ip, key: "", ...ports }));
  const shell = new Dealer({ reconnectInterval: 1, linger: 0 });
  const iopub = new Subscriber({ reconnectInterval, receiveTimeout: 20_000, linger: 0 });
  shell.connect(`ipc://${ip}-1`);
  onTestFinished(() => {
    shell.close();
    iopub.close();
  });
  return {
    file,
    shell,
    launch() {
      const kernel = spawn(process.execPath, [cliPath, "kernel", file]);
      onTestFinished(() => void kernel.kill());
    },
    subscribe() {
      iopub.connect(`ipc://${ip}-2`);
      iopub.subscribe();
    },
    askForInfo(id: string) {
      const header = { msg_id: id, msg_type: "kernel_info_request", session: "s", version: "5.4" };
      return shell.send(["<IDS|MSG>", "", JSON.stringify(header), "{}", "{}", "{}"]);
    },
    /** The next message on iopub: a status's state, or else its type. */
    async hear() {
      const frames = await iopub.receive();
      const [header, , , content] = frames.slice(-4).map((frame) => JSON.parse(String(frame)));
      return content.execution_state ?? header.msg_type;
    },
  };
}

test.each([1, 100])(
  "a client that dials every %i ms is welcomed before it hears that the kernel is starting",
  async (reconnectInterval) => {
    const { subscribe, launch, hear } = prepare({ reconnectInterval });
    subscribe();
    launch();
    expect([await hear(), await hear()]).toEqual(["iopub_welcome", "starting"]);
  },
);

test("a kernel that has answered a request no longer says that it is starting", async () => {
  const { askForInfo, launch, shell, subscribe, hear } = prepare();
  launch();
  await askForInfo("first");
  await shell.receive();
  subscribe();
  // The first request's idle may still be on its way.
  while ((await hear()) !== "iopub_welcome");
  await askForInfo("second");
  expect([await hear(), await hear()]).toEqual(["busy", "idle"]);
});

test("after a restart, a request's statuses reach a client whose iopub is the last to return", async () => {
  const { file, subscribe, askForInfo, launch, hear } = prepare();
  utimesSync(file, 0, 0);
  subscribe();
  await askForInfo("first");
  launch();
  const heard = [await hear(), await hear(), await hear(), await hear()];
  expect(heard).toEqual(["iopub_welcome", "starting", "busy", "idle"]);
});
