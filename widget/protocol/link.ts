import type { Frame } from "./messages.js";
import { type Batch, PIECE_SIZE, pack, Unpacker } from "./packing.js";

const WINDOW_FRAMES = 32;
const WINDOW_SIZE = 8 * PIECE_SIZE;
/** Acknowledgements ride on other frames where they can: each message of its own costs latency. */
const ACK_AFTER_FRAMES = 8;
const ACK_DELAY_MS = 1000;
const PROBE_DELAY_MS = 2000;
const MAX_PROBE_DELAY_MS = 30_000;

export interface LinkDelegate<Out> {
  transmit(frame: Frame, buffers: Uint8Array[]): void;
  receive(message: unknown): void;
  /** A message could not be unpacked or handled. Those after it still arrive. */
  reject(error: unknown): void;
  /** Calls `flush` once the current turn's messages are all in. */
  schedule(flush: () => void): void;
  /** Messages made at the last moment, so that only the latest state is sent. They go first. */
  collect?(): Out[];
  /** Whether the other end owes something, and so should be asked if it is still there. */
  isWaiting?(): boolean;
  /** The other end has let this many probes in a row go unanswered. */
  silent?(probes: number): void;
}

type Timer = ReturnType<typeof setTimeout>;

function startTimer(task: () => void, delay: number): Timer {
  const timer = setTimeout(task, delay);
  // In Node, a link must not keep a test process alive.
  (timer as { unref?(): void }).unref?.();
  return timer;
}

/**
 * Delivers messages once and in order over a comm, which loses whatever is under way when its
 * websocket drops. Frames are numbered, kept until acknowledged, and sent again after a gap.
 */
export class Link<Out extends object> {
  #delegate: LinkDelegate<Out>;
  #outbox: Out[] = [];
  /** Packed and not yet acknowledged. The first is frame `#acked + 1`. */
  #batches: Batch[] = [];
  #acked = 0;
  #sent = 0;
  #received = 0;
  #owed = { frames: 0, size: 0 };
  #gapReportedAt = -1;
  #unanswered = 0;
  #unpacker = new Unpacker();
  #scheduled = false;
  #closed = false;
  #ackTimer: Timer | undefined;
  #probeTimer: Timer | undefined;
  #waitingForRoom: (() => void)[] = [];

  constructor(delegate: LinkDelegate<Out>) {
    this.#delegate = delegate;
  }

  send(message: Out): void {
    if (this.#closed) return;
    this.#outbox.push(message);
    this.wake();
  }

  /** Asks for a flush, because the delegate has something to collect. */
  wake(): void {
    if (this.#scheduled) return;
    this.#scheduled = true;
    this.#delegate.schedule(() => {
      this.#scheduled = false;
      this.flush();
    });
  }

  /** Resolves once everything sent so far has left. */
  room(): Promise<void> {
    if (this.#closed) return Promise.resolve();
    this.wake();
    return new Promise((resolve) => this.#waitingForRoom.push(resolve));
  }

  flush(): void {
    if (this.#closed || !this.#transmitBatches()) return;
    const messages = [...(this.#delegate.collect?.() ?? []), ...this.#outbox.splice(0)];
    this.#batches = this.#batches.concat(pack(messages));
    if (this.#transmitBatches()) this.#announceRoom();
  }

  /** Asks where the other end stands, which also makes each end resend what the other lacks. */
  probe(): void {
    if (this.#closed) return;
    this.#report({ probe: true });
    this.#watchForSilence();
  }

  accept(frame: Frame, buffers: readonly Uint8Array[]): void {
    if (this.#closed) return;
    this.#takeAcknowledgement(frame);
    const hasGap = frame.seq > this.#received + (frame.messages ? 1 : 0);
    if (frame.probe || (hasGap && (!frame.messages || this.#gapReportedAt !== this.#received))) {
      if (hasGap) this.#gapReportedAt = this.#received;
      this.#report({ resend: hasGap });
    }
    if (frame.messages && frame.seq === this.#received + 1) this.#deliver(frame.messages, buffers);
  }

  close(): void {
    this.#closed = true;
    this.#outbox = [];
    this.#batches = [];
    clearTimeout(this.#ackTimer);
    clearTimeout(this.#probeTimer);
    this.#announceRoom();
  }

  #announceRoom(): void {
    for (const resolve of this.#waitingForRoom.splice(0)) resolve();
  }

  #takeAcknowledgement({ ack, resend }: Frame): void {
    const arrived = Math.min(ack - this.#acked, this.#batches.length);
    if (arrived > 0) {
      this.#batches.splice(0, arrived);
      this.#acked += arrived;
    }
    this.#sent = resend ? this.#acked : Math.max(this.#sent, this.#acked);
    // Only progress counts as an answer: an end that keeps talking may still lack our frames.
    if (arrived > 0 || this.#unanswered > 0) {
      this.#unanswered = 0;
      clearTimeout(this.#probeTimer);
      this.#probeTimer = undefined;
    }
    this.#watchForSilence();
    if (arrived > 0 || resend) this.wake();
  }

  #deliver(items: unknown[], buffers: readonly Uint8Array[]): void {
    this.#received++;
    this.#owed.frames++;
    for (const buffer of buffers) this.#owed.size += buffer.length;
    for (const item of items) {
      try {
        const message = this.#unpacker.unpack(item, buffers);
        if (message !== undefined) this.#delegate.receive(message);
      } catch (error) {
        this.#delegate.reject(error);
      }
    }
    if (this.#closed || this.#owed.frames === 0) return;
    if (this.#owed.frames >= ACK_AFTER_FRAMES || this.#owed.size >= PIECE_SIZE) this.#report({});
    else this.#ackTimer ??= startTimer(() => this.#report({}), ACK_DELAY_MS);
  }

  /** Sends what the window allows, and says whether there is room for more. */
  #transmitBatches(): boolean {
    let size = 0;
    for (let index = 0; index < WINDOW_FRAMES && size < WINDOW_SIZE; index++) {
      const batch = this.#batches[index];
      if (!batch) return true;
      size += batch.size;
      if (this.#acked + index < this.#sent) continue;
      this.#sent = this.#acked + index + 1;
      this.#transmit({ messages: batch.messages }, batch.buffers);
      this.#watchForSilence();
    }
    return false;
  }

  #report(flags: Partial<Frame>): void {
    this.#transmit(flags, []);
  }

  #transmit(fields: Partial<Frame>, buffers: Uint8Array[]): void {
    this.#owed = { frames: 0, size: 0 };
    clearTimeout(this.#ackTimer);
    this.#ackTimer = undefined;
    const frame: Frame = { kind: "frame", seq: this.#sent, ack: this.#received, ...fields };
    this.#delegate.transmit(frame, buffers);
  }

  #watchForSilence(): void {
    const isOwed = (): boolean => this.#batches.length > 0 || !!this.#delegate.isWaiting?.();
    if (this.#probeTimer || !isOwed()) return;
    const delay = Math.min(PROBE_DELAY_MS * 1.5 ** this.#unanswered, MAX_PROBE_DELAY_MS);
    this.#probeTimer = startTimer(() => {
      this.#probeTimer = undefined;
      if (!isOwed()) return;
      if (this.#unanswered > 0) this.#delegate.silent?.(this.#unanswered);
      this.#unanswered++;
      this.probe();
    }, delay);
  }
}
