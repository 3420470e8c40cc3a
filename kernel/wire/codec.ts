import { createHmac, randomUUID, timingSafeEqual } from "node:crypto";
import { PROTOCOL_VERSION } from "./kernel-info.js";
import { type Channel, type Json, ownCopies, type Request } from "./messages.js";
import { wellFormedJson } from "./well-formed.js";

const DELIMITER = Buffer.from("<IDS|MSG>");

export type Frame = string | Uint8Array;

function parseObject(frame: Buffer | undefined): Json {
  const value: unknown = JSON.parse(String(frame));
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return value as Json;
  throw new Error("one of its parts is not a JSON object");
}

/** Turns messages into signed ZeroMQ frames, and back. */
export class Codec {
  readonly #key: string;
  readonly #algorithm: string;
  readonly #session = randomUUID();
  #sent = 0;

  constructor(key: string, scheme: string) {
    this.#key = key;
    this.#algorithm = scheme.replace(/^hmac-/, "");
    try {
      this.#sign([]);
    } catch {
      throw new Error(`the signature scheme "${scheme}" is not supported`);
    }
  }

  encode(type: string, parent: string, content: string, metadata = "{}"): Frame[] {
    const header = JSON.stringify({
      msg_id: `${this.#session}_${this.#sent++}`,
      session: this.#session,
      username: "cellwire",
      date: new Date().toISOString(),
      msg_type: type,
      version: PROTOCOL_VERSION,
    });
    const parts = [header, parent, wellFormedJson(metadata), wellFormedJson(content)];
    return [DELIMITER, this.#sign(parts), ...parts];
  }

  /** Throws if the frames are no message, or were not signed with our key. */
  decode(channel: Channel, frames: Buffer[]): Request {
    const start = frames.findIndex((frame) => frame.equals(DELIMITER));
    const [signature, ...parts] = frames.slice(start + 1, start + 6);
    if (start < 0 || !signature || parts.length < 4) throw new Error("some parts are missing");
    const expected = Buffer.from(this.#sign(parts));
    if (
      this.#key &&
      !(signature.length === expected.length && timingSafeEqual(signature, expected))
    ) {
      throw new Error("its signature is wrong");
    }
    return {
      channel,
      identities: ownCopies(frames.slice(0, start)),
      header: String(parts[0]),
      type: String(parseObject(parts[0]).msg_type),
      metadata: parseObject(parts[2]),
      content: parseObject(parts[3]),
      buffers: ownCopies(frames.slice(start + 6)),
    };
  }

  #sign(parts: Frame[]): string {
    if (!this.#key) return "";
    const hmac = createHmac(this.#algorithm, this.#key);
    for (const part of parts) hmac.update(part);
    return hmac.digest("hex");
  }
}
