/** What a new visitor sees, in a real browser. */
import { setTimeout as sleep } from "node:timers/promises";
import type { Browser } from "playwright-core";
import { launchBrowser } from "../../test/support/browser.js";
import {
  atMost,
  type Findings,
  interleave,
  type Measurement,
  measurement,
  medianOf,
  type Runs,
  ratio,
  type Target,
} from "../results.js";
import { NAMES, type Served, serve } from "./apps.js";
import { FLOORS, serveFloor } from "./floors.js";
import { installProbe, type PageProbe } from "./page-probe.js";
import type { Scale } from "./scale.js";

declare const probe: PageProbe;

const INPUT_GAP_MS = 120;
/** For what a page loads late, and for the answers to steps that were repeated. */
const SETTLE_MS = 500;

type Visit = Record<"content" | "answer" | "kilobytes" | "inputs", number[]>;

async function visit(browser: Browser, { url }: Served, inputs: number): Promise<Visit> {
  // A context has a cache of its own, as a new profile has.
  const page = await browser.newPage();
  try {
    const network = await page.context().newCDPSession(page);
    let bytes = 0;
    network.on("Network.loadingFinished", (event) => (bytes += event.encodedDataLength));
    network.on("Network.webSocketFrameReceived", ({ response: { opcode, payloadData } }) => {
      bytes += Buffer.byteLength(payloadData, opcode === 1 ? "utf8" : "base64");
    });
    await network.send("Network.enable");
    await page.addInitScript(installProbe);
    await page.goto(url, { waitUntil: "commit" });
    const { content, answer } = await page.evaluate(() => probe.first);
    await sleep(SETTLE_MS);
    return {
      content: [content],
      answer: [answer],
      kilobytes: [bytes / 1000],
      inputs: await page.evaluate(([n, gap]) => probe.inputs(n, gap), [inputs, INPUT_GAP_MS]),
    };
  } finally {
    await page.close();
  }
}

function ofBestPeer(bound: number, found: Measurement): Target {
  const peers = NAMES.filter((name) => name !== "Cellwire");
  const [best] = peers.toSorted((a, b) => medianOf(found, a) - medianOf(found, b));
  return atMost(bound, ...ratio(found, best));
}

export async function visits({ rounds, inputs }: Scale): Promise<Findings> {
  // No name resolves, so a page that wants a font or a script from the internet goes without.
  const browser = await launchBrowser([
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
  ]);
  const servers: Record<string, Served> = {};
  const all: Record<string, Visit[]> = {};
  try {
    for (const name of NAMES) servers[name] = await serve(name);
    for (const [name, path] of Object.entries(FLOORS)) servers[name] = await serveFloor(path);
    for (const [name, served] of Object.entries(servers)) {
      // A server's first visitor waits for its imports, and is not counted.
      await visit(browser, served, 1).catch((cause: unknown) => {
        throw new Error(`${name} failed:\n${served.log()}`, { cause });
      });
      all[name] = [];
    }
    await interleave(servers, rounds, async (served, name) =>
      all[name].push(await visit(browser, served, inputs)),
    );
  } finally {
    await browser.close();
    await Promise.all(Object.values(servers).map((served) => served.stop()));
  }
  const runsOf = (field: keyof Visit, names: string[] = NAMES): Runs =>
    Object.fromEntries(names.map((name) => [name, all[name].map((one) => one[field])]));
  const content = measurement("An app's first content", "ms", runsOf("content"));
  const answer = measurement("An app's first answered input", "ms", runsOf("answer"));
  const size = measurement("Downloaded for a slider and a text", "kB", runsOf("kilobytes"));
  const input = measurement(
    "An app's input to changed DOM",
    "ms",
    runsOf("inputs", Object.keys(all)),
  );
  return {
    browser: browser.version(),
    measurements: [content, answer, size, input],
    targets: [
      ofBestPeer(0.1, content),
      ofBestPeer(0.25, answer),
      atMost(80, size.work, medianOf(size, "Cellwire"), "kB"),
      ofBestPeer(0.25, input),
    ],
  };
}
