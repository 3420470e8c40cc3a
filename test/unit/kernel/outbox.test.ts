import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { type Outgoing, weight } from "../../../kernel/wire/messages.js";
import { Outbox } from "../../../kernel/wire/outbox.js";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const parent = "{}";
const text = (text: string, name = "stdout") =>
  ({ kind: "stream", parent, name, text }) as Outgoing;
const comm = (n: number): Outgoing => ({ kind: "comm", type: "comm_msg", parent, content: `${n}` });
const output = (type: string, n: number, displayId?: string): Outgoing => ({
  kind: "output",
  type,
  parent,
  content: `${n}`,
  displayId,
});

/** An outbox whose messages are counted as jupyter_server counts them by default, in spurts if it stalls. */
function watchedOutbox(stallMs = 1) {
  const sent: { type: string; parent: string; content: string }[] = [];
  const totals = { waiting: 0, peakMessages: 0, peakBytes: 0 };
  let [window, first, bytes] = [[] as { at: number; size: number }[], 0, 0];
  const outbox = new Outbox({
    reply: ({ type }) => sent.push({ type, parent, content: "" }),
    release(amount) {
      totals.waiting -= amount;
    },
    broadcast(message) {
      sent.push(message);
      if (message.content.includes('"idle"')) [window, first, bytes] = [[], 0, 0];
      if (message.type === "status") return;
      const at = Math.ceil(performance.now() / stallMs) * stallMs;
      while (first < window.length && window[first].at + 3000 <= at) bytes -= window[first++].size;
      const size = message.type === "stream" ? Buffer.byteLength(message.content) + 300 : 0;
      window.push({ at, size });
      bytes += size;
      totals.peakMessages = Math.max(totals.peakMessages, window.length - first);
      totals.peakBytes = Math.max(totals.peakBytes, bytes);
    },
  });
  function send(message: Outgoing) {
    totals.waiting += weight(message);
    outbox.send(message);
  }
  const contents = (type: string) =>
    sent.filter((m) => m.type === type).map((m) => JSON.parse(m.content));
  return { outbox, send, sent, totals, contents };
}

test("any mix of floods stays within the server's limits, and nothing is lost", () => {
  const burst = fc.record({
    kind: fc.constantFrom("line", "page", "comm", "display", "update", "status"),
    count: fc.constantFrom(1, 40, 3500),
    pause: fc.constantFrom(0, 30, 2900),
  });
  const property = fc.property(
    fc.array(burst, { maxLength: 7 }),
    fc.constantFrom(1, 2000, 600_000),
    (bursts, stallMs) => {
      const { send, sent, totals, contents } = watchedOutbox(stallMs);
      const wanted = {
        text: "",
        comms: [] as number[],
        displays: [] as number[],
        update: undefined as number | undefined,
      };
      let n = 0;
      for (const { kind, count, pause } of bursts) {
        for (const end = n + count; n < end; n++) {
          if (kind === "comm") send(comm(wanted.comms[wanted.comms.push(n) - 1]));
          else if (kind === "display")
            send(output("display_data", wanted.displays[wanted.displays.push(n) - 1]));
          else if (kind === "status") {
            send({ kind: "status", parents: [parent], state: "busy" });
            send({ kind: "status", parents: [parent], state: "idle" });
          } else if (kind === "update") {
            wanted.update = n;
            send(output("update_display_data", n, "bar"));
          } else {
            const line = `${n}${'é"😀'.repeat(kind === "page" ? 150 : 1)}\n`;
            wanted.text += line;
            send(text(line, kind === "line" && n % 2 ? "stderr" : "stdout"));
          }
        }
        vi.advanceTimersByTime(pause);
      }
      send({ kind: "cell-status", parent, state: "idle" });
      vi.runAllTimers();
      expect(totals.peakMessages).toBeLessThanOrEqual(3000);
      expect(totals.peakBytes).toBeLessThanOrEqual(3_000_000);
      expect(totals.waiting).toBe(0);
      const texts = contents("stream").map((content) => content.text);
      expect(texts.join("") === wanted.text && texts.every((part) => part.isWellFormed())).toBe(
        true,
      );
      expect(`${contents("comm_msg")}`).toBe(`${wanted.comms}`);
      expect(`${contents("display_data")}`).toBe(`${wanted.displays}`);
      expect(contents("update_display_data").at(-1)).toBe(wanted.update);
      expect(sent.findLast(({ type }) => type !== "comm_msg")?.content).toContain("idle");
    },
  );
  fc.assert(property, { seed: 5, numRuns: 25 });
});

test("a flood is paced, and the cell is shown as busy throughout", () => {
  const { send, sent } = watchedOutbox();
  const began = performance.now();
  send({ kind: "cell-status", parent: "cell", state: "busy" });
  for (let n = 0; n < 10_000; n++) send(comm(n));
  vi.runAllTimers();
  expect(performance.now() - began).toBeGreaterThan(9000);
  const afterIdle = sent.filter((_, index) => sent[index - 1]?.content.includes("idle"));
  expect(afterIdle).toEqual(
    Array(3).fill({ type: "status", parent: "cell", content: '{"execution_state":"busy"}' }),
  );
});

test("a comm message passes waiting text, but not a display that it may refer to", () => {
  const { send, sent } = watchedOutbox();
  send(text("x".repeat(10_000_000)));
  send(comm(1));
  expect(sent.at(-1)?.content).toBe("1");
  send(output("display_data", 2));
  send(comm(3));
  vi.runAllTimers();
  expect(sent.slice(-2).map(({ content }) => content)).toEqual(["2", "3"]);
});

test("an animation that clears its frames skips some, and ends on the last", () => {
  const { send, sent } = watchedOutbox();
  for (let frame = 1; frame <= 10_000; frame++) {
    send(output("clear_output", 0));
    send(output("display_data", frame));
  }
  vi.runAllTimers();
  expect(sent.length).toBeLessThan(110);
  expect(sent.slice(-2).map(({ type, content }) => `${type} ${content}`)).toEqual([
    "clear_output 0",
    "display_data 10000",
  ]);
});

test("a display updated without pause is sent a few dozen times a second, and ends on the last", () => {
  const { send, contents } = watchedOutbox();
  for (let millisecond = 1; millisecond <= 10_000; millisecond++) {
    send(output("update_display_data", millisecond, "bar"));
    vi.advanceTimersByTime(1);
  }
  vi.runAllTimers();
  const updates = contents("update_display_data");
  expect(updates.length).toBeGreaterThan(150);
  expect(updates.length).toBeLessThan(500);
  expect(updates.at(-1)).toBe(10_000);
});

test("an interrupt skips old text, says how much, and keeps the newest", () => {
  const { outbox, send, contents, totals } = watchedOutbox();
  const all = `${"line\n".repeat(4_000_000)}last\n`;
  send(text(all));
  outbox.skipOldText();
  vi.runAllTimers();
  const shown = contents("stream")
    .map((content) => content.text)
    .join("");
  const [note = "", skipped] = /\n\[cellwire\] Interrupted: skipped (\d+) .*\n/.exec(shown) ?? [];
  expect(shown.length - note.length + Number(skipped)).toBe(all.length);
  expect([shown.slice(-5), totals.waiting]).toEqual(["last\n", 0]);
});
