import { readFileSync, statSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { capability, Router, XPublisher } from "zeromq";
import { log } from "../../cells/process/log.js";
import { Codec, type Frame } from "./codec.js";
import type { Broadcast, Channel, Reply, Request } from "./messages.js";

/** With no high-water mark a send never waits and never drops. */
const OPTIONS = { sendHighWaterMark: 0, sendTimeout: 0, linger: 500 };
const SUBSCRIBE = 1;
const Z85_KEY_LENGTH = 40;
/** ZeroMQ tries a lost connection again every 100 to 200 ms. */
const RECONNECT_MS = 400;
const FRESH_FILE_MS = 500;

type Connection = Record<string, string | number | undefined>;

function address(connection: Connection, name: string): string {
  const { transport = "tcp", ip = "127.0.0.1", [`${name}_port`]: port } = connection;
  if (!Number.isInteger(port)) throw new Error(`it has no ${name}_port`);
  return transport === "ipc" ? `ipc://${ip}-${port}` : `${transport}://${ip}:${port}`;
}

/** The socket options for CurveZMQ, if Jupyter has provided keys. */
function encryption(connection: Connection): object {
  const { curve_publickey: curvePublicKey, curve_secretkey: curveSecretKey } = connection;
  if (!curvePublicKey && !curveSecretKey) return {};
  if (![curvePublicKey, curveSecretKey].every((key) => String(key).length === Z85_KEY_LENGTH)) {
    throw new Error("its curve_publickey and curve_secretkey must both be Z85 keys");
  }
  if (!capability.curve)
    throw new Error("it asks for encryption, which this build of zeromq lacks");
  return { curveServer: true, curvePublicKey, curveSecretKey };
}

/** Jupyter writes the file just before a kernel's first start, and keeps it for restarts. */
function isRestart(connectionFile: string): boolean {
  return Date.now() - 1000 * process.uptime() - statSync(connectionFile).mtimeMs > FRESH_FILE_MS;
}

/** The five sockets of a Jupyter kernel. */
export class Sockets {
  readonly #connection: Connection;
  readonly #codec: Codec;
  readonly #isRestart: boolean;
  #hasBroadcast = false;
  readonly #all = {
    shell: new Router({ ...OPTIONS, handover: true }),
    control: new Router({ ...OPTIONS, handover: true }),
    stdin: new Router({ ...OPTIONS, handover: true }),
    iopub: new XPublisher({ ...OPTIONS, verbosity: "allSubs" }),
    hb: new Router(OPTIONS),
  };

  constructor(connectionFile: string) {
    this.#connection = JSON.parse(readFileSync(connectionFile, "utf8"));
    this.#isRestart = isRestart(connectionFile);
    const { key = "", signature_scheme: scheme = "hmac-sha256" } = this.#connection;
    this.#codec = new Codec(String(key), String(scheme));
  }

  async listen(receive: (request: Request) => void): Promise<void> {
    // In turn, so that nothing is still binding if one fails and the process ends.
    for (const [name, socket] of Object.entries(this.#all)) {
      Object.assign(socket, encryption(this.#connection));
      await socket.bind(address(this.#connection, name));
    }
    void this.#echoHeartbeats();
    const welcomed = new Promise<void>((resolve) => void this.#welcomeSubscribers(resolve));
    // If the old kernel was busy, Jupyter passes requests on before it is subscribed to iopub again.
    if (this.#isRestart) await delay(RECONNECT_MS);
    // Any sooner, the status would reach nobody, or overtake the first subscriber's welcome.
    void welcomed.then(() => this.#announceStart());
    for (const channel of ["shell", "control", "stdin"] as const) void this.#read(channel, receive);
  }

  broadcast({ type, parent, content, metadata, buffers = [] }: Omit<Broadcast, "kind">): void {
    this.#hasBroadcast = true;
    this.#send("iopub", [type, ...this.#codec.encode(type, parent, content, metadata), ...buffers]);
  }

  reply({ to, type, content }: Reply): void {
    this.#send(to.channel, [...to.identities, ...this.#codec.encode(type, to.header, content)]);
  }

  close(): void {
    for (const socket of Object.values(this.#all)) socket.close();
  }

  #send(name: Channel | "iopub" | "hb", frames: Frame[]): void {
    const socket = this.#all[name];
    if (!socket.closed)
      socket.send(frames).catch((error) => log(`Could not send on ${name}: ${error}`));
  }

  async #read(channel: Channel, receive: (request: Request) => void): Promise<void> {
    for await (const frames of this.#all[channel]) {
      try {
        receive(this.#codec.decode(channel, frames));
      } catch (error) {
        log(`Dropped a message on ${channel}: ${(error as Error).message}`);
      }
    }
  }

  async #echoHeartbeats(): Promise<void> {
    for await (const frames of this.#all.hb) this.#send("hb", frames);
  }

  #announceStart(): void {
    if (this.#hasBroadcast) return;
    this.broadcast({ type: "status", parent: "{}", content: '{"execution_state":"starting"}' });
  }

  async #welcomeSubscribers(onWelcomed: () => void): Promise<void> {
    for await (const [event] of this.#all.iopub) {
      if (event?.[0] !== SUBSCRIBE) continue;
      const topic = event.subarray(1);
      const content = JSON.stringify({ subscription: topic.toString() });
      this.#send("iopub", [topic, ...this.#codec.encode("iopub_welcome", "{}", content)]);
      onWelcomed();
    }
  }
}
