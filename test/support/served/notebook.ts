import type { Locator, Page } from "playwright-core";
import type { Driver, Traffic } from "../front-end.js";
import { type Served, servedCell } from "../serve.js";
import type { Theme } from "../settings.js";
import type { Answer, Order } from "./launcher.js";

const CONCEALED =
  /(?:Error: )?Something went wrong\. The server's log has it under the id (\w+)\./g;

declare global {
  var watched: {
    socket?: WebSocket;
    revision: number;
    records: Traffic[];
    isCut?: boolean;
    isHeard?: boolean;
  };
}

/** Runs before the page's own scripts, and sees what passes through its WebSocket. */
export function watchSocket() {
  globalThis.watched = { revision: 0, records: [] };
  const { prototype } = WebSocket;
  const { send } = prototype;
  const { set } = Object.getOwnPropertyDescriptor(prototype, "onmessage");
  prototype.send = function (data) {
    for (const record of watched.records) record.sent++;
    if (!watched.isCut) send.call(this, data);
  };
  Object.defineProperty(prototype, "onmessage", {
    set(listener) {
      watched.socket = this;
      set.call(this, (event) => {
        if (watched.isCut) return;
        listener?.(event);
        const { data } = event;
        const revision = /^\{"page":"cells","revision":(\d+)/.exec(data)?.[1];
        if (revision) watched.revision = Number(revision);
        else watched.isHeard = true;
        for (const { received } of watched.records) {
          const text = typeof data === "string" ? data : new TextDecoder().decode(data);
          received.push({ text, bytes: data.byteLength ?? data.length, isBridge: !revision });
        }
      });
    },
  });
}

/** The page of a notebook that launcher.ts serves. Its first cells run as the page is asked for. */
export class ServedNotebook implements Driver {
  readonly page: Page;
  readonly body: Locator;
  readonly errors: Error[] = [];
  readonly #server: Served;
  readonly #sources: string[];
  readonly #places: number;
  readonly #waiting = new Map<string, (answer: Answer) => void>();

  constructor(server: Served, page: Page, sources: string[], places: number) {
    this.#server = server;
    this.#sources = sources;
    this.#places = places;
    this.page = page;
    this.body = page.locator("body");
    page.on("pageerror", (error) => this.errors.push(error));
    server.child.on("message", (answer: Answer) => this.#waiting.get(answer.id)?.(answer));
  }

  output(index: number) {
    return servedCell(this.page, this.#place(index));
  }

  partsOf(output: Locator) {
    return output.locator("cellwire-output");
  }

  async append(source: string) {
    if (this.#sources.length === this.#places) throw new Error("The page has no spare cell left.");
    return this.#sources.push(source) - 1;
  }

  async add(source: string) {
    const index = await this.append(source);
    await this.run(index);
    return this.output(index);
  }

  async setSource(index: number, text: string) {
    this.#sources[this.#place(index)] = text;
  }

  async run(index: number) {
    await this.#drawn(await this.#runCell(index));
  }

  async start(index: number) {
    void this.#runCell(index);
  }

  async runAll() {
    await this.#drawn(await this.#order({ type: "wait" }));
  }

  async execute(source: string) {
    return (await this.#order({ type: "execute", source })).printed;
  }

  async clearOutput(index: number) {
    await this.#drawn(await this.#order({ type: "clear", index: this.#place(index) }));
  }

  async reveal(index: number) {
    await this.output(index).evaluate((cell) => cell.scrollIntoView({ block: "end" }));
  }

  async reload() {
    await this.page.reload();
  }

  async openAgain() {
    const page = await this.page.context().newPage();
    const again = new ServedNotebook(this.#server, page, this.#sources, this.#places);
    await page.goto(this.#server.url);
    return again;
  }

  setTheme(colorScheme: Theme) {
    return this.page.emulateMedia({ colorScheme });
  }

  async recordTraffic() {
    const count = await this.page.evaluate(() => watched.records.push({ sent: 0, received: [] }));
    return () => this.page.evaluate((at) => watched.records[at], count - 1);
  }

  async cutConnection() {
    await this.page.evaluate("watched.isCut = true");
    return () =>
      this.page.evaluate(() => {
        watched.socket.addEventListener("close", () => (watched.isCut = false));
        watched.socket.close();
      });
  }

  lookUpErrors(text: string) {
    const found = text.replace(CONCEALED, (_, id) => {
      const entry = new RegExp(`Error ${id}\\n(.*)`).exec(this.#server.log())?.[1];
      if (!entry) throw new Error(`The log has no error ${id}.`);
      return entry;
    });
    if (found === text) throw new Error(`The visitor is given no error's id, but: ${text}`);
    return found;
  }

  async close() {
    await this.page.close();
    await this.#server.stop("SIGKILL");
  }

  #place(index: number) {
    return index < 0 ? this.#sources.length + index : index;
  }

  #runCell(index: number) {
    return this.#order({ type: "run", index: this.#place(index), source: this.#sources.at(index) });
  }

  #order(order: Order) {
    const id = crypto.randomUUID();
    this.#server.child.send({ id, order });
    return new Promise<Answer>((resolve) => this.#waiting.set(id, resolve));
  }

  async #drawn({ revision }: Answer) {
    await this.page.waitForFunction((wanted) => {
      const first = JSON.parse(document.getElementById("cellwire-state").textContent);
      return Math.max(first.revision, watched.revision) >= wanted;
    }, revision);
  }
}
