import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { setHost } from "../../../cells/host.js";
import { app, resetApp } from "../../../server/app.js";
import { MemoryHost } from "../../../testing/memory-host.js";
import { hub } from "../../../widget/bridge/hub.js";
import { decodeEnvelope, decodeToKernel, ProtocolError } from "../../../widget/protocol/decode.js";
import { Link } from "../../../widget/protocol/link.js";
import { PIECE_SIZE, pack, Unpacker } from "../../../widget/protocol/packing.js";

// The browser's modules lie beside the build, not beside the source.
vi.mock("node:fs", () => ({ readFileSync: () => "" }));

const overWire = (value) => JSON.parse(JSON.stringify(value));

beforeEach(() => void vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] }));
afterEach(() => {
  vi.useRealTimers();
  resetApp();
  setHost(undefined);
});

test("any messages come out of their batches as they went in", () => {
  const long = fc
    .tuple(fc.nat(3), fc.constantFrom("😀", '"', "x"))
    .map(([offset, unit]) => "a".repeat(offset) + unit.repeat(PIECE_SIZE + 1));
  const message = fc.oneof(
    { weight: 10, arbitrary: fc.record({ text: fc.string({ unit: "binary" }) }) },
    { weight: 10, arbitrary: fc.record({ id: fc.nat(), bytes: fc.uint8Array() }) },
    { weight: 1, arbitrary: fc.record({ text: long }) },
  );
  fc.assert(
    fc.property(fc.array(message), (messages) => {
      const unpacker = new Unpacker();
      const unpacked = pack(messages).flatMap(({ messages, buffers, size }) => {
        expect(size).toBeLessThanOrEqual(PIECE_SIZE);
        for (const { slice = "" } of messages) expect(slice.isWellFormed()).toBe(true);
        return overWire(messages).flatMap((item) => unpacker.unpack(item, buffers) ?? []);
      });
      expect(unpacked).toEqual(messages);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("whatever the wire loses or repeats, each message arrives once and in order", () => {
  const step = fc.tuple(
    fc.constantFrom("send", "send", "deliver", "lose", "repeat", "wait"),
    fc.nat(1),
  );
  fc.assert(
    fc.property(fc.array(step, { maxLength: 400, size: "max" }), (steps) => {
      const ends = [0, 1].map(() => {
        const end = { wire: [], sent: [], received: [], link: undefined };
        end.link = new Link({
          transmit: (frame) => end.wire.push(overWire(frame)),
          receive: ({ n }) => end.received.push(n),
          reject: (error) => expect.unreachable(String(error)),
          schedule: (flush) => setTimeout(flush),
        });
        return end;
      });
      const deliver = (side, frame) => frame && ends[1 - side].link.accept(frame, []);
      for (const [action, side] of steps) {
        const { wire, sent, link } = ends[side];
        if (action === "send") link.send({ n: sent.push(sent.length + 1) });
        if (action === "deliver") deliver(side, wire.shift());
        if (action === "repeat") deliver(side, wire[0]);
        if (action === "lose") wire.shift();
        vi.advanceTimersByTime(action === "wait" ? 1500 : 1);
      }
      for (let seconds = 0; seconds < 120; seconds++) {
        for (const side of [0, 1])
          for (const frame of ends[side].wire.splice(0)) deliver(side, frame);
        vi.advanceTimersByTime(1000);
      }
      expect([ends[0].received, ends[1].received]).toEqual([ends[1].sent, ends[0].sent]);
      expect(vi.getTimerCount()).toBe(0);
    }),
    { seed: 1, numRuns: 200 },
  );
});

const FIELDS =
  "id method url headers text bytes parts pieces view version code error level output socket";
const TYPES = "request data end ready credit result watch unwatch log __proto__ constructor";
const fieldValue = fc.oneof(
  fc.nat(3),
  fc.constantFrom("GET", "/", "", [], [["a", "b"]]),
  fc.jsonValue({ maxDepth: 2 }),
);
const nearMessage = fc
  .tuple(
    fc.constantFrom({}, { id: 1, method: "POST", url: "/", headers: [] }),
    fc.dictionary(fc.constantFrom(...FIELDS.split(" ")), fieldValue, { maxKeys: 3 }),
    fc.constantFrom(...TYPES.split(" ")),
  )
  .map(([base, fields, type]) => ({ ...base, ...fields, type }));

test("the decoders either accept a value or refuse it with a reason", () => {
  fc.assert(
    fc.property(fc.oneof(fc.jsonValue(), nearMessage), (value) => {
      for (const decode of [decodeEnvelope, decodeToKernel]) {
        try {
          expect(decode(value)).toBe(value);
        } catch (error) {
          expect(error).toBeInstanceOf(ProtocolError);
        }
      }
    }),
    { seed: 1, numRuns: 2000 },
  );
});

/** The kernel's end of a bridge, and a way to speak to it as a browser. */
function openBridge() {
  const host = new MemoryHost();
  setHost(host);
  hub().open();
  const [comm] = host.comms;
  const heard = [];
  comm.onSend = ({ data }) => heard.push(overWire(data.content));
  const say = (content) => comm.onMessage({ data: { method: "custom", content } });
  const frame = (client, seq, messages) =>
    say({ cellwire: 1, client, kind: "frame", seq, ack: 0, messages });
  return { heard, say, frame };
}

test.each([
  [null, "a message must be an object"],
  [{ cellwire: 2, client: "a", kind: "hello" }, "unknown version 2; this end speaks 1"],
  [{ cellwire: 1, client: "a", kind: "other" }, 'unknown kind "other"'],
  [
    { cellwire: 1, client: "a", kind: "frame", seq: -1, ack: 0 },
    '"seq" of frame is missing or of the wrong type',
  ],
  [
    {
      cellwire: 1,
      client: "a",
      kind: "frame",
      seq: 1,
      ack: 0,
      messages: [{ type: "data", id: 1, bytes: 0 }],
    },
    "buffer 0 is missing",
  ],
])("the kernel refuses %j with its reason", (content, reason) => {
  const { heard, say } = openBridge();
  say(content);
  expect(heard).toMatchObject([{ kind: "refused", reason }]);
});

test("after any malformed messages, the same browser is still served", async () => {
  const { heard, frame } = openBridge();
  app.get("/fine", (c) => c.text("fine"));
  const junk = fc.sample(fc.oneof(fc.jsonValue(), nearMessage), { seed: 1, numRuns: 3000 });
  const request = { type: "request", id: 99, method: "GET", url: "/fine", headers: [] };
  frame("a", 1, [...junk, request]);
  const answers = () =>
    heard.flatMap(({ messages = [] }) => messages).filter(({ id }) => id === 99);
  await expect.poll(answers).toMatchObject([{ status: 200 }, { text: "fine" }, { type: "end" }]);
});
