// Runs in a process of its own, with --expose-gc: node crowd.mjs <faults|memory> <notebook> [visitors]
import { setTimeout as delay } from "node:timers/promises";
import { loadProgram, stopLoopsAfter } from "../../../dist/engine.js";

const [task, path, count] = process.argv.slice(2);
const program = await loadProgram(path);

/** Connects a page that watches every view, and acknowledges what it is sent. */
async function visit(name = "") {
  const visitor = { texts: [], html: "" };
  const page = { cellwire: 1, client: "page", kind: "frame" };
  const session = program.start({
    visitor: { url: name, headers: new Headers() },
    interactive: true,
    trusted: true,
    output(_, output) {
      visitor.texts.push(output.text ?? output.evalue);
      visitor.html += output.data?.["text/html"] ?? "";
    },
    send: ({ seq }) => setImmediate(() => session.receive({ ...page, seq: 1, ack: seq })),
    ended: (reason) => visitor.texts.push(`ended: ${reason} ${session.exitCode}`),
  });
  await session.done;
  const views = [...visitor.html.matchAll(/data-cellwire-view="(\w+)"/g)];
  const watches = views.map(([, view]) => ({ type: "watch", view, version: 1 }));
  session.receive({ ...page, seq: 1, ack: 0, messages: [{ type: "ready" }, ...watches] });
  return { session, texts: visitor.texts };
}

async function memory() {
  for (let round = 0; round < 4; round++) {
    await delay(20);
    globalThis.gc();
  }
  return process.memoryUsage();
}

async function comeAndGo(visitors) {
  for (let index = 0; index < visitors; index++) (await visit()).session.end();
}

const result = {};
if (task === "faults") {
  stopLoopsAfter(300);
  const names = [
    "throw",
    "reject",
    "exit",
    "loop",
    "async loop",
    "loop in a file",
    "looping timer",
    "calm",
  ];
  const visitors = await Promise.all(names.map(visit));
  while (visitors.some(({ texts }) => texts.length === 0) || !visitors[6].session.hasEnded)
    await delay(10);
  for (const [index, name] of names.entries()) result[name] = [...visitors[index].texts];
  result.later = [...(await visit("later")).texts];
} else {
  const visitors = Number(count);
  await comeAndGo(300);
  const before = await memory();
  const start = performance.now();
  await comeAndGo(visitors);
  result.msEach = (performance.now() - start) / visitors;
  const after = await memory();
  result.bytesLeftEach = (after.heapUsed - before.heapUsed) / visitors;
  const idle = [];
  while (idle.length < visitors / 10) idle.push(await visit());
  const crowded = await memory();
  result.heapEachIdle = (crowded.heapUsed - after.heapUsed) / idle.length;
  result.rss = [before, after, crowded].map(({ rss }) => rss);
}
program.close();
console.log(JSON.stringify(result));
