import { Queue } from "../../cells/queue.js";
import { type Broadcast, MESSAGE_WEIGHT, type Outgoing, type Stream, weight } from "./messages.js";

/** How much of the newest waiting text survives an interrupt, by weight. */
const KEPT_AFTER_INTERRUPT = 512 * 1024;

interface Entry {
  /** Missing once a later message has made it pointless. */
  message: Outgoing | undefined;
  /** In the output lane its own number. In the express lane that of the display it must follow. */
  turn: number;
}

const SHOWN = new Set(["display_data", "execute_result", "error"]);

function isShown(message: Outgoing): message is Stream | Broadcast {
  return message.kind === "stream" || (message.kind === "output" && SHOWN.has(message.type));
}

function isClear(message: Outgoing | undefined, parent: string): message is Broadcast {
  return message?.kind === "output" && message.type === "clear_output" && message.parent === parent;
}

/**
 * The messages that wait to be sent, kept as few as they can be without changing what the user
 * ends up seeing. Comm messages and their status take an express lane past text, not past displays.
 */
export class Backlog {
  readonly #outputs = new Queue<Entry>();
  readonly #express = new Queue<Entry>();
  readonly #updates = new Map<string, Entry>();
  readonly #release: (weight: number) => void;
  #turn = 0;
  #lastDisplay = 0;
  #turnAtLastComm = 0;

  /** `release` hears the weight of whatever leaves, whether sent, merged or replaced. */
  constructor(release: (weight: number) => void) {
    this.#release = release;
  }

  add(message: Outgoing): void {
    if (message.kind === "comm" || message.kind === "status") {
      if (message.kind === "comm") this.#turnAtLastComm = this.#turn;
      this.#express.push({ message, turn: this.#lastDisplay });
      return;
    }
    if (isShown(message)) this.#dropClearedFrame(message.parent);
    if (message.kind === "stream" && this.#mergeText(message)) return;
    if (message.kind === "output" && this.#replaceUpdate(message)) return;
    const entry = { message, turn: ++this.#turn };
    this.#outputs.push(entry);
    if (message.kind !== "output" || message.type === "execute_input") return;
    this.#lastDisplay = entry.turn;
    if (message.displayId === undefined) return;
    if (message.type === "update_display_data") this.#updates.set(message.displayId, entry);
    else this.#updates.delete(message.displayId);
  }

  /** The message whose turn it is. */
  peek(): Outgoing | undefined {
    return this.#lane().at(0)?.message;
  }

  /** Removes the message that `peek` gave. */
  shift(): void {
    const entry = this.#lane().shift();
    if (entry) this.#discard(entry);
  }

  /** Removes the start of the text that `peek` gave. */
  shiftText(stream: Stream, length: number): void {
    if (length >= stream.text.length) {
      this.shift();
      return;
    }
    stream.text = stream.text.slice(length);
    this.#release(length);
  }

  /** Puts a note in the place of all but the newest text, so an interrupt takes effect soon. */
  skipOldText(): void {
    let room = KEPT_AFTER_INTERRUPT;
    let skipped = 0;
    let oldest: { entry: Entry; parent: string } | undefined;
    for (let index = this.#outputs.length - 1; index >= 0; index--) {
      const entry = this.#outputs.at(index);
      if (entry?.message?.kind !== "stream") continue;
      const stream = entry.message;
      room -= weight(stream);
      if (room >= 0) continue;
      const kept = stream.text.slice(-room);
      const lines = kept.slice(kept.indexOf("\n") + 1);
      if (lines && !oldest) {
        skipped += stream.text.length - lines.length;
        this.#release(stream.text.length - lines.length);
        stream.text = lines;
      } else {
        skipped += stream.text.length;
        this.#discard(entry);
      }
      oldest = { entry, parent: stream.parent };
    }
    if (!oldest) return;
    const text = `\n[cellwire] Interrupted: skipped ${skipped} characters that were waiting to be shown.\n`;
    const { entry, parent } = oldest;
    const rest = entry.message?.kind === "stream" ? entry.message : undefined;
    const note: Stream = {
      kind: "stream",
      parent,
      name: "stderr",
      ...rest,
      text: text + (rest?.text ?? ""),
    };
    this.#discard(entry);
    entry.message = note;
    this.#release(-weight(note));
  }

  #lane(): Queue<Entry> {
    while (this.#outputs.length > 0 && !this.#outputs.at(0)?.message) this.#outputs.shift();
    const express = this.#express.at(0);
    const output = this.#outputs.at(0);
    return express && (!output || output.turn > express.turn) ? this.#express : this.#outputs;
  }

  #discard(entry: Entry): void {
    const { message } = entry;
    if (!message) return;
    entry.message = undefined;
    this.#release(weight(message));
    const id = message.kind === "output" ? message.displayId : undefined;
    if (id !== undefined && this.#updates.get(id) === entry) this.#updates.delete(id);
  }

  #mergeText({ parent, name, text }: Stream): boolean {
    const last = this.#outputs.at(-1)?.message;
    if (last?.kind !== "stream" || last.parent !== parent || last.name !== name) return false;
    last.text += text;
    this.#release(MESSAGE_WEIGHT);
    return true;
  }

  #replaceUpdate(update: Broadcast): boolean {
    if (update.type !== "update_display_data" || update.displayId === undefined) return false;
    const entry = this.#updates.get(update.displayId);
    if (entry?.message?.kind !== "output" || entry.message.parent !== update.parent) return false;
    // The new content may need a comm message sent since, so it cannot take the earlier place.
    if (entry.turn <= this.#turnAtLastComm) {
      this.#discard(entry);
      return false;
    }
    this.#release(weight(entry.message));
    entry.message = update;
    return true;
  }

  /** An output after `clear, frame, clear` wipes the frame, so the frame need not travel. */
  #dropClearedFrame(parent: string): void {
    if (!isClear(this.#outputs.at(-1)?.message, parent)) return;
    for (let back = 2; back <= this.#outputs.length; back++) {
      const message = this.#outputs.at(-back)?.message;
      if (isClear(message, parent)) {
        for (let count = 1; count < back; count++) this.#discard(this.#outputs.pop() as Entry);
        return;
      }
      if (message && !(isShown(message) && message.parent === parent)) return;
    }
  }
}
