/** What a visitor is told when the connection or the session ends, and what happens next. */
import { CLOSE } from "../../../widget/protocol/web.js";
import { Banner } from "./banner.js";
import { leaveNote, takeNote } from "./storage.js";

/** A drop that mends within this time is not worth a word. */
const QUIET_MS = 1000;
const STOPPED = "The server has stopped, or is full. Trying again…";
const TOO_FAST = "Too many requests, or too many tabs. Waiting a moment…";
const WAITING: Record<number, string> = {
  [CLOSE.stopping]: STOPPED,
  503: STOPPED,
  [CLOSE.tooFast]: TOO_FAST,
  429: TOO_FAST,
};

export class ConnectionNotices {
  #banner = new Banner();
  #wait: { timer: ReturnType<typeof setTimeout>; text: string } | undefined;
  /** This page replaced one whose session was gone, and has not connected yet. */
  #isRetry = takeNote<boolean>("afresh") ?? false;
  #reload = { label: "Reload", act: (): void => location.reload() };

  constructor() {
    if (!this.#isRetry) return;
    const button = { label: "OK", act: (): void => this.#banner.hide() };
    this.#banner.show("Your session had ended, so this page has started afresh.", button);
  }

  opened(): void {
    this.#isRetry = false;
    if (this.#wait) this.#banner.hide();
    this.#stopWaiting();
  }

  waiting(why: number): void {
    const show = (): void => this.#wait && this.#banner.show(this.#wait.text);
    const timer = this.#wait?.timer ?? setTimeout(show, QUIET_MS);
    this.#wait = {
      timer,
      text: WAITING[why] ?? "The connection to the server is lost. Trying again…",
    };
  }

  closed(code: number, reason: string): void {
    this.#stopWaiting();
    if (code === CLOSE.reload) location.reload();
    else this.#banner.show(reason || "The page sent a message that is too large.", this.#reload);
  }

  gone(): void {
    this.#stopWaiting();
    // Another reload would fare no better.
    if (this.#isRetry) {
      const text =
        "The server does not know this page. It needs cookies, and a proxy must keep a visitor on one server.";
      this.#banner.show(text, this.#reload);
      return;
    }
    leaveNote("afresh", true);
    location.reload();
  }

  #stopWaiting(): void {
    clearTimeout(this.#wait?.timer);
    this.#wait = undefined;
  }
}
