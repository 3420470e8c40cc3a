import { type Envelope, PROTOCOL_VERSION, type ToKernel } from "./messages.js";

/** A message that breaks the protocol. Its text is the reason given to the sender. */
export class ProtocolError extends Error {}

type Check = (value: unknown) => boolean;
type Shape = Record<string, Check>;

const text: Check = (value) => typeof value === "string";
const flag: Check = (value) => typeof value === "boolean";
const count: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const bytes: Check = (value) => value instanceof Uint8Array;
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const header: Check = (value) => listOf(text)(value) && (value as string[]).length === 2;
const piece: Check = (value) => text(value) || listOf(count)(value);
const record =
  (shape: Shape): Check =>
  (value) =>
    isRecord(value) && !badField(value, shape);
const part = record({ name: optional(text), filename: optional(text), type: text, size: count });
const path = listOf((key) => text(key) || count(key));
const trait = record({ name: text, json: text, paths: listOf(path), sizes: listOf(count) });
const note = record({ action: text, id: text, values: optional(listOf(trait)) });

const PAYLOADS: Record<Envelope["kind"], Shape> = {
  frame: {
    seq: count,
    ack: count,
    messages: optional(Array.isArray),
    base64: optional(listOf(text)),
    probe: optional(flag),
    styles: optional(count),
    resend: optional(flag),
  },
  preview: { view: text, version: count, base: optional(count), delta: listOf(piece) },
  hello: {},
  runtime: { source: text },
  bye: {},
  "unknown-client": {},
  refused: { reason: text },
};

const TO_KERNEL: Record<ToKernel["type"], Shape> = {
  request: {
    id: count,
    method: text,
    url: text,
    headers: listOf(header),
    output: optional(text),
    text: optional(text),
    parts: optional(listOf(part)),
    socket: optional(flag),
  },
  data: { id: count, text: optional(text), bytes: optional(bytes) },
  end: { id: count, error: optional(text), code: optional(count) },
  ready: { textOnly: optional(flag) },
  credit: { id: count, pieces: count },
  result: { id: count, error: optional(text) },
  watch: { view: text, version: count, hasRender: optional(flag) },
  unwatch: { view: text },
  widget: { note: optional(note), bytes: optional(bytes) },
  notebook: { report: isRecord },
  log: { level: text, text },
};

function badField(value: Record<string, unknown>, shape: Shape): string | undefined {
  return Object.keys(shape).find((field) => !shape[field]?.(value[field]));
}

const quote = (value: unknown): string => String(JSON.stringify(value)).slice(0, 40);

function checkShape(value: unknown, tag: string, shapes: Record<string, Shape>): void {
  if (!isRecord(value)) throw new ProtocolError("a message must be an object");
  const name = value[tag];
  const shape = typeof name === "string" && Object.hasOwn(shapes, name) && shapes[name];
  if (!shape) throw new ProtocolError(`unknown ${tag} ${quote(name)}`);
  const field = badField(value, shape);
  if (field) throw new ProtocolError(`"${field}" of ${name} is missing or of the wrong type`);
}

export function decodeEnvelope(value: unknown): Envelope {
  if (!isRecord(value)) throw new ProtocolError("a message must be an object");
  if (value.cellwire !== PROTOCOL_VERSION) {
    const version = quote(value.cellwire);
    throw new ProtocolError(`unknown version ${version}; this end speaks ${PROTOCOL_VERSION}`);
  }
  if (!text(value.client)) throw new ProtocolError('"client" is missing or of the wrong type');
  checkShape(value, "kind", PAYLOADS);
  return value as unknown as Envelope;
}

export function decodeToKernel(value: unknown): ToKernel {
  checkShape(value, "type", TO_KERNEL);
  return value as ToKernel;
}
