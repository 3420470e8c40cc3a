/** The limits that docs/serve.md states. */
import { GRACE_MS } from "../engine/index.js";

const MIB = 2 ** 20;

export interface Limits {
  /** Those who are connected or have lately left. As many again may be yet to connect. */
  visitors: number;
  /** How long a session outlives its last page. */
  keepMs: number;
  messageBytes: number;
  requestsPerSecond: number;
  uploadBytes: number;
  /** How long code may keep all other visitors waiting. */
  loopMs: number;
  /** How long work under way may go on after its session has ended. */
  graceMs: number;
}

/** How long a page that has been sent has to connect. A crawler never does. */
export const CONNECT_MS = 60_000;
export const PAGES_PER_VISITOR = 16;
export const OPEN_REQUESTS_PER_PAGE = 2000;
/** A visitor may spend this many seconds' requests at once. */
export const BURST_SECONDS = 10;
/** How many uploads of the largest size may be unfinished at once. */
export const UPLOADS_PER_VISITOR = 2;
export const UPLOADS_PER_SERVER = 8;
/** How many messages of the largest size may be held at once: unfinished, or as unanswered requests. */
export const MESSAGES_PER_VISITOR = 4;
export const MESSAGES_PER_SERVER = 16;
/** This much is held for a visitor even when the server has its fill. */
export const SMALL_MESSAGES_BYTES = 64 * 1024;
/** With this much waiting to be read, a socket is sent no more. */
export const UNREAD_BYTES = 4 * MIB;
export const OUTPUT_CHARACTERS = 32 * MIB;
export const CONSOLE_CHARACTERS_PER_CELL = MIB;
export const DRAIN_MS = 10_000;

export function readLimits(env: NodeJS.ProcessEnv): Limits {
  const read = (name: string, fallback: number, least: number, most: number): number => {
    const value = env[name] ? Number(env[name]) : fallback;
    if (value >= least && value <= most) return value;
    throw new Error(`${name} is "${env[name]}". It must be a number from ${least} to ${most}.`);
  };
  return {
    visitors: read("CELLWIRE_MAX_VISITORS", 2000, 1, 1e6),
    keepMs: read("CELLWIRE_KEEP_SECONDS", 300, 0, 7 * 86_400) * 1000,
    // A frame of the link takes up to 1.5 MiB, and a binary message of a socket up to 4.
    messageBytes: read("CELLWIRE_MAX_MESSAGE_MIB", 5, 2, 256) * MIB,
    requestsPerSecond: read("CELLWIRE_MAX_REQUESTS_PER_SECOND", 200, 1, 1e6),
    uploadBytes: Math.floor(read("CELLWIRE_MAX_UPLOAD_MIB", 32, 0.001, 4096) * MIB),
    graceMs: read("CELLWIRE_GRACE_SECONDS", GRACE_MS / 1000, 0, 86_400) * 1000,
    loopMs: read("CELLWIRE_MAX_LOOP_SECONDS", 5, 1, 3600) * 1000,
  };
}
