import { computed } from "cellwire";
import { Chat } from "cellwire/controls";
import { expect, test } from "vitest";
import { dom, gate, host, texts, turn } from "./support.js";

const contents = (chat) => chat.messages.map(({ content }) => content);
const submit = (chat, value) => host.request("POST", chat.url("submit"), { value });
const bytes = [...new TextEncoder().encode("né")].map((byte) => Uint8Array.of(byte));

test.each(
  Object.entries({
    text: () => "né",
    promise: async () => "né",
    generator: function* () {
      yield* ["n", undefined, "é"];
    },
    "async generator": async function* () {
      yield* "né";
    },
    "stream of bytes": async () => ReadableStream.from(bytes),
  }),
)("a reply can be a %s", async (_, reply) => {
  const chat = new Chat({ reply });
  await chat.send("Hi");
  expect(chat.messages).toEqual([
    { role: "user", content: "Hi" },
    { role: "assistant", content: "né" },
  ]);
});

test("neither side's text becomes markup, and a system message stays in the kernel", async () => {
  const attack =
    '<button hx-post="/x">a</button> ![b](https://example.com/b.png) [c](javascript:c) **d**';
  const chat = new Chat({
    messages: [{ role: "system", content: "Secret" }],
    reply: (all) => all[1].content,
  });
  await chat.send(attack);
  const log = (await dom(chat)).querySelector("[role=log]");
  expect(log.querySelectorAll("button, img, [href^=javascript]")).toHaveLength(0);
  expect(await texts(chat, ".cw-user, strong")).toEqual([attack, "d"]);
  expect(log.innerHTML).not.toContain("Secret");
});

test("an error is shown after the text so far, and a reply without text is no message", async () => {
  const replies = [
    async function* () {
      yield "Half";
      throw new Error("Quota");
    },
    () => 5,
    () => [{ delta: "a" }],
    () => [],
  ];
  const chat = new Chat({ reply: () => replies.shift()() });
  for (const text of "abcd") await chat.send(text);
  expect(contents(chat)).toEqual(["a", "Half", "b", "c", "d"]);
  expect(await texts(chat, "cellwire-error summary, small")).toEqual([
    "Error: Quota",
    expect.stringContaining("must return text"),
    expect.stringContaining("must yield text"),
    "The reply was empty.",
  ]);
});

test("Stop ends a reply that ignores its signal, never rests, or waits on a stream", async () => {
  const ended = [];
  const late = gate();
  const replies = [
    async function* () {
      yield "a";
      await late.opened;
      yield "late";
    },
    function* () {
      try {
        for (yield "b"; ; ) yield "";
      } finally {
        ended.push("loop");
      }
    },
    () =>
      new ReadableStream({
        start: (stream) => stream.enqueue("c"),
        cancel: () => void ended.push("stream"),
      }),
  ];
  for (const reply of replies) {
    const chat = new Chat({ reply });
    const sent = chat.send("Go");
    await turn();
    expect((await submit(chat, "More")).status).toBe(422);
    await host.request("POST", chat.url("cancel"));
    await sent;
    late.open();
    await turn();
    expect([chat.replying, contents(chat)[1]]).toEqual([false, "abc"[replies.indexOf(reply)]]);
  }
  expect(ended).toEqual(["loop", "stream"]);
});

test("messages are followed, and setting them stops the reply", async () => {
  let given: AbortSignal;
  const chat = new Chat({
    reply: (_, { signal }) =>
      new Promise(() => {
        given = signal;
      }),
  });
  const count = computed(() => chat.messages.length);
  await submit(chat, "Hi");
  expect(count.value).toBe(1);
  const many = Array.from({ length: 70 }, (_, n) => ({ role: "user", content: `${n}` }));
  chat.messages = many;
  expect([given.aborted, count.value]).toEqual([true, 70]);
  chat.messages = chat.messages.slice(30);
  expect(await texts(chat, "article")).toEqual(many.slice(30).map(({ content }) => content));
  expect(() => chat.set({ messages: [{ role: "bot", content: "" }] })).toThrow("messages must be");
  expect(() => new Chat({})).toThrow("reply must be a function");
});

test("a hidden or disabled chat, or an empty message, is refused", async () => {
  for (const [state, text] of [
    [{ hidden: true }, "Hi"],
    [{ disabled: true }, "Hi"],
    [{}, " \n"],
  ]) {
    const chat = new Chat({ reply: () => "Hello", ...state });
    expect([(await submit(chat, text)).status, chat.messages]).toEqual([422, []]);
  }
});
