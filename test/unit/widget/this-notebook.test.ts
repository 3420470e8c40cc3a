import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { setHost } from "../../../cells/host.js";
import { MemoryHost } from "../../../testing/memory-host.js";
import { hub } from "../../../widget/bridge/hub.js";
import { thisNotebook } from "../../../widget/notebook/this-notebook.js";
import { PROTOCOL_VERSION } from "../../../widget/protocol/messages.js";

vi.mock("../../../widget/bridge/browser-files.js", () => ({
  readBrowserFile: () => "",
  readBrowserFiles: () => ({ loader: "", build: "", runtime: "" }),
}));

let host: MemoryHost;
const cellFrom = (sender: string) => ({ id: "a", source: sender, count: 1, interactive: true });
const say = (client: string, message: object) =>
  hub().receive({ cellwire: PROTOCOL_VERSION, client, ...message }, []);
const connect = (client: string) => say(client, { kind: "frame", seq: 0, ack: 0 });

/** What the call has come to after so long. No page ever answers it. */
async function outcome(sender: string, ms: number) {
  let said = "waiting";
  host.runInCell(host.createRun(cellFrom(sender)).cell, thisNotebook).catch(({ message }) => {
    said = message;
  });
  await vi.advanceTimersByTimeAsync(ms);
  return said;
}

beforeEach(async () => {
  vi.useFakeTimers();
  host = Object.assign(new MemoryHost(), { senderOf: ({ source }) => source });
  setHost(host);
  await host.execute(cellFrom("tab"), async () => hub().open());
  connect("page");
});
afterEach(() => {
  setHost(undefined);
  vi.useRealTimers();
});

test("a cell from a page that has been closed for a while is refused at once", async () => {
  say("page", { kind: "bye" });
  await vi.advanceTimersByTimeAsync(15_000);
  expect(await outcome("tab", 101)).toContain("its page has been closed");
});

test("a page that has only just gone has the rest of its time to reload", async () => {
  say("page", { kind: "bye" });
  await vi.advanceTimersByTimeAsync(10_000);
  expect(await outcome("tab", 4000)).toBe("waiting");
  expect(await outcome("tab", 1101)).toContain("its page has been closed");
});

test.each([
  ["a new page that has yet to connect", "new tab", false],
  ["a page that has come back", "tab", true],
])("%s is waited for", async (_, sender, isBack) => {
  say("page", { kind: "bye" });
  await vi.advanceTimersByTimeAsync(60_000);
  if (isBack) connect("next page");
  expect(await outcome(sender, 14_000)).toBe("waiting");
});

const report = (client: string, source: string, ...more: object[]) => {
  const reports = [
    { type: "cell", file: 1, id: "a", fields: { cell_type: "raw", source }, outputs: [] },
    { type: "commit", file: 1, path: "a.ipynb", order: ["a"] },
    ...more,
  ];
  const messages = reports.map((report) => ({ type: "notebook", report }));
  say(client, { kind: "frame", seq: 1, ack: 1, messages });
};

test("a page that was replaced without a goodbye gives way to the new one", async () => {
  const asking = host.runInCell(host.createRun(cellFrom("tab")).cell, thisNotebook);
  await vi.advanceTimersByTimeAsync(1);
  report("page", "old", { type: "found", id: 1, file: 1, isSender: true });
  const notebook = await asking;
  await vi.advanceTimersByTimeAsync(1);
  say("page", { kind: "frame", seq: 1, ack: 2 });

  connect("next page");
  await vi.advanceTimersByTimeAsync(1);
  report("next page", "new");
  expect(notebook.thisCell.source).toBe("old");
  await vi.advanceTimersByTimeAsync(6000);
  expect(notebook.thisCell.source).toBe("new");
});
