import type { AnyModel } from "@anywidget/types";
import { decodeEnvelope } from "../widget/protocol/decode.js";
import { Link } from "../widget/protocol/link.js";
import {
  type Letter,
  PROTOCOL_VERSION,
  type ToBrowser,
  type ToKernel,
} from "../widget/protocol/messages.js";
import { bytesOf, fromBase64, toBase64 } from "./bytes.js";

export interface ConnectionDelegate {
  receive(message: ToBrowser): void;
  /** The kernel gave this page up while it was away, and has forgotten all that it asked for. */
  forgotten(): void;
}

let model: AnyModel;
let delegate: ConnectionDelegate;
let client = "";
let link: Link<ToKernel> | undefined;

function post(letter: Letter & { client?: string }, buffers: Uint8Array[] = []): void {
  try {
    // The widget manager sends a view's whole underlying buffer, so each view owns its own.
    const whole = buffers.map((view) => view.buffer as ArrayBuffer);
    model.send({ cellwire: PROTOCOL_VERSION, client, ...letter }, undefined, whole);
  } catch (error) {
    // The link sends it again, unless the kernel turns out to be gone.
    console.warn("[cellwire]", error);
  }
}

function take(content: unknown, views: DataView[] = []): void {
  if (Object(content).client !== client) return;
  try {
    const envelope = decodeEnvelope(content);
    if (envelope.kind === "frame") {
      link?.accept(envelope, envelope.base64?.map(fromBase64) ?? views.map(bytesOf));
    }
    if (envelope.kind === "preview" && link) delegate.receive({ ...envelope, type: "patch" });
    if (envelope.kind === "refused")
      console.error("[cellwire] The kernel refused a message:", envelope.reason);
    if (envelope.kind === "unknown-client" && link) delegate.forgotten();
  } catch (error) {
    complain(error);
  }
}

function complain(error: unknown): void {
  console.error("[cellwire] Refused a message:", error);
  log("error", `Refused a message: ${error}`);
}

export function attach(widgetModel: AnyModel, connectionDelegate: ConnectionDelegate): void {
  model = widgetModel;
  delegate = connectionDelegate;
  model.on("msg:custom", take);
  sayGoodbyeForLastPage();
}

/** Starts a conversation under a new name, so that nothing from an earlier one is mistaken for it. */
export function connect(textOnly: boolean): void {
  link?.close();
  client = Math.random().toString(36).slice(2);
  link = new Link({
    transmit: (frame, buffers) =>
      textOnly && buffers.length > 0
        ? post({ ...frame, base64: buffers.map(toBase64) })
        : post(frame, buffers),
    receive: (message) => delegate.receive(message as ToBrowser),
    reject: complain,
    schedule: (flush) => queueMicrotask(flush),
  });
  send({ type: "ready", textOnly });
}

export function disconnect(): void {
  link?.close();
  link = undefined;
}

/** Firefox has closed the websocket by now, so the tab's next page is left a note as well. */
export function sayGoodbye(): void {
  post({ kind: "bye" });
  withNotes((notes, key) => notes.setItem(key, client));
}

/** Lets the kernel end the streams of the page that this one replaced. */
function sayGoodbyeForLastPage(): void {
  withNotes((notes, key) => {
    const last = notes.getItem(key);
    notes.removeItem(key);
    if (last) post({ kind: "bye", client: last });
  });
}

function withNotes(use: (notes: Storage, key: string) => void): void {
  try {
    use(sessionStorage, `cellwire-${model.get("session")}`);
  } catch {
    // Storage is denied or full. The kernel gives a silent page up in the end.
  }
}

export function isConnected(): boolean {
  return link !== undefined;
}

export function send(message: ToKernel): void {
  link?.send(message);
}

export function log(level: string, text: string): void {
  send({ type: "log", level, text });
}

export async function room(): Promise<void> {
  await link?.room();
}

export function catchUp(): void {
  link?.probe();
}
