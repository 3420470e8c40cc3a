import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { parseArgs } from "node:util";
import { isLoopback } from "../standalone/serve/addresses.js";
import { findProgram, isWindows } from "./programs.js";
import { UsageError } from "./usage-error.js";

const DEFAULT_PORT = 8400;
const PORTS_TO_TRY = 20;
const OPTIONS = {
  port: { type: "string" },
  host: { type: "string" },
  "no-browser": { type: "boolean" },
  "base-url": { type: "string" },
  password: { type: "boolean" },
  public: { type: "boolean" },
  shared: { type: "boolean" },
  watch: { type: "boolean" },
} as const;

function portsFor(given: string | undefined): number[] {
  if (given === undefined)
    return Array.from({ length: PORTS_TO_TRY }, (_, at) => DEFAULT_PORT + at);
  if (/^\d{1,5}$/.test(given) && Number(given) < 2 ** 16) return [Number(given)];
  throw new UsageError(`--port is "${given}". It must be a number from 0 to 65535.`);
}

function baseFor(given = "/"): string {
  const names = given.split("/").filter(Boolean);
  if (names.every((name) => /^(?!\.+$)[\w.~@-]+$/.test(name))) return ["", ...names, ""].join("/");
  throw new UsageError(`--base-url is "${given}". It must be a plain path, such as /apps/sales.`);
}

function askUnseen(question: string): Promise<string> {
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const lines = createInterface({ input: process.stdin, output: nowhere, terminal: true });
  process.stderr.write(question);
  return new Promise<string>((resolve) => {
    lines.once("line", resolve).once("close", () => resolve(""));
  }).finally(() => {
    lines.close();
    process.stderr.write("\n");
  });
}

/** Never from the command line, which every user of the machine can read. */
async function readPassword(given: string | undefined): Promise<string> {
  const password = given || (process.stdin.isTTY && (await askUnseen("Password for visitors: ")));
  if (password) return password;
  throw new Error("--password needs a password. Set CELLWIRE_PASSWORD, or type one in a terminal.");
}

function openBrowser(url: string): void {
  const system = isWindows ? "explorer" : process.platform === "darwin" ? "open" : "xdg-open";
  const program = findProgram(process.env.BROWSER || system);
  if (!program) return;
  spawn(program, [url], { stdio: "ignore", detached: true })
    .on("error", ({ message }) => console.error(`Could not open a browser: ${message}`))
    .unref();
}

function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => resolve());
  });
}

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const [path] = positionals;
  if (!path || positionals.length > 1) {
    const hint = values.password
      ? " --password takes no value: it reads CELLWIRE_PASSWORD, or asks."
      : "";
    throw new UsageError(`Give one notebook or folder.${hint}`);
  }
  const host = (values.host ?? "127.0.0.1").replace(/^\[(.*)\]$/, "$1");
  if (values.password && values.public)
    throw new UsageError("Give --password or --public, not both.");
  if (!isLoopback(host) && !values.password && !values.public) {
    throw new UsageError(
      `Other machines could reach "${host}". Add --password, or --public to let anyone in.`,
    );
  }
  const [ports, base] = [portsFor(values.port), baseFor(values["base-url"])];
  const given = process.env.CELLWIRE_PASSWORD;
  // Cells and their children have no need of it.
  delete process.env.CELLWIRE_PASSWORD;
  if (given && !values.password) console.error("CELLWIRE_PASSWORD is not used without --password.");
  const password = values.password ? await readPassword(given) : undefined;

  const { startServer } = await import("../standalone/serve/server.js");
  const modes = { isShared: !!values.shared, watches: !!values.watch };
  const server = await startServer({ path, host, ports, base, password, ...modes });
  const stopped = stopSignal();
  console.log(`Serving ${path} at ${server.url}`);
  if (!values["no-browser"]) openBrowser(server.url);
  await stopped;
  console.error("Stopping, once the requests under way are answered.");
  // A second signal does not wait.
  await Promise.race([server.stop(), stopSignal()]);
  // A package that a cell imported may hold a timer or a socket of its own.
  return process.exit(0);
}
