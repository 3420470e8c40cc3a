import { findSession } from "../../cells/host.js";
import { unlist } from "../../display/unlisted.js";
import { publishError } from "../../widget/bridge/context.js";
import { view } from "../../widget/component/component.js";
import { batch, signal, untracked } from "../../widget/component/signals.js";
import { container, element, type Markup } from "../../widget/output/element.js";
import { STOP_URL, SUBMIT_URL } from "../../widget/protocol/controls.js";
import { failureMarkup, refusal } from "../controls/answer.js";
import { type CommonSetting, Configurable, type Settings } from "../controls/configurable.js";
import { route } from "../controls/route.js";
import {
  callback,
  flag,
  keptApart,
  type Rules,
  rule,
  text,
  wrongValue,
} from "../controls/rules.js";
import { type Entry, Log } from "./log.js";
import { areMessages, type ChatMessage, MESSAGES_WANTED } from "./messages.js";
import { type Reply, readReply } from "./reply.js";

type ChatSetting = "label" | "placeholder" | "disabled" | "messages";
export type ChatOptions = Partial<Pick<Chat, CommonSetting | ChatSetting>> & Pick<Chat, "reply">;

/** A reply that is under way. */
interface Turn {
  entry: Entry;
  text: string;
  stopping: AbortController;
  /** Set while more text has to wait before it is drawn. */
  pause?: NodeJS.Timeout | undefined;
}

/** Each drawing parses the whole reply, so a longer one is drawn less often. */
const pauseAfter = (text: string): number => 25 + text.length / 200;
const remark = (words: string): Markup => element("small", {}, words);

/**
 * A conversation, whose replies stream in as Markdown that cannot run or fetch anything.
 *
 * @example
 * new Chat({ reply: (messages, { signal }) => streamText({ model, messages, abortSignal: signal }).textStream })
 */
export class Chat extends Configurable {
  protected static override rules: Rules = {
    ...Configurable.rules,
    reply: callback(),
    messages: keptApart(rule([], MESSAGES_WANTED, areMessages)),
    label: text(),
    placeholder: text("Send a message"),
    disabled: flag(),
  };

  /** Answers the last of `messages`. The signal is aborted when the reply is stopped. */
  declare reply: (
    messages: ChatMessage[],
    options: { signal: AbortSignal },
  ) => Reply | Promise<Reply>;
  declare label: string;
  declare placeholder: string;
  declare disabled: boolean;

  readonly #log = new Log();
  /** Apart, since it changes with each reply, and a render of the chat costs as much as its log. */
  readonly #composer = view(() => this.#renderComposer());
  readonly #turn = signal<Turn | undefined>(undefined);

  constructor(options: ChatOptions) {
    super(options);
    untracked(() => this.reconcile({ messages: options.messages })());
  }

  /** The conversation, with the reply as far as it has come. Setting it stops that reply. */
  get messages(): readonly ChatMessage[] {
    return this.#log.messages;
  }

  set messages(messages: readonly ChatMessage[]) {
    this.set({ messages } as never);
  }

  /** Whether a reply is under way. */
  get replying(): boolean {
    return this.#turn.value !== undefined;
  }

  /**
   * Sends a message as the user would, and stops any reply before it. Resolves when its own reply
   * has ended. An error in that is shown in the chat.
   */
  send(content: string): Promise<void> {
    if (typeof content !== "string") throw wrongValue(this, "message", "a string", content);
    return untracked(() => {
      this.stop();
      const turn = batch(() => this.#begin(content));
      const { signal } = turn.stopping;
      // A reply that ignores its signal may never end.
      const stopped = new Promise<void>((resolve) =>
        signal.addEventListener("abort", () => resolve()),
      );
      return Promise.race([this.#answer(turn), stopped]);
    });
  }

  /** Ends the reply that is under way, and keeps what it has said. */
  stop(): void {
    const turn = this.#turn.peek();
    if (!turn) return;
    try {
      this.#end(turn, remark("Stopped"));
    } finally {
      turn.stopping.abort();
    }
  }

  /** The route of Enter and of the Send button. It does not wait for the reply. */
  @route
  protected submit({ value }: { value?: unknown }): void {
    this.requireUsable();
    if (typeof value !== "string" || value.trim() === "") throw refusal("Enter a message.");
    if (this.replying) throw refusal("Wait for the reply, or stop it.");
    this.send(value.trimEnd()).catch(publishError);
  }

  /** The route of the Stop button. */
  @route
  protected cancel(): void {
    this.requireUsable();
    this.stop();
  }

  protected override reconcile({ messages }: Settings): () => void {
    if (!this.reply) throw wrongValue(this, "reply", "a function", this.reply);
    return () => {
      if (!messages) return;
      this.stop();
      this.#log.replace(messages as ChatMessage[]);
    };
  }

  render(): unknown {
    const { label } = this;
    const log = { role: "log", tabindex: 0, "aria-label": label || "Conversation" };
    return container("div", this.rootAttributes("cw-chat"), [
      label && element("header", {}, label),
      container("div", log, this.#log),
      this.#composer,
    ]);
  }

  #renderComposer(): Markup {
    const { placeholder, disabled, replying } = this;
    return element(
      "div",
      { [SUBMIT_URL]: this.url("submit"), [STOP_URL]: replying && this.url("cancel") },
      element("textarea", {
        rows: 1,
        placeholder,
        "aria-label": "Message",
        enterkeyhint: "send",
        disabled,
      }),
      element(
        "button",
        { type: "button", class: replying ? "cw-button" : "cw-button cw-primary", disabled },
        replying ? "Stop" : "Send",
      ),
    );
  }

  #begin(content: string): Turn {
    this.#log.add({ message: Object.freeze({ role: "user", content }) });
    const entry = this.#log.add({ message: replyOf(""), isStreaming: true });
    const turn = { entry, text: "", stopping: new AbortController() };
    this.#turn.value = turn;
    return turn;
  }

  async #answer(turn: Turn): Promise<void> {
    const { signal } = turn.stopping;
    const release = findSession()?.onEnd(() => this.stop());
    let note: Markup | undefined;
    try {
      // Copies, since libraries add to the list that they are given.
      const messages = this.messages.map((message) => ({ ...message }));
      await readReply(this.reply(messages, { signal }), signal, (text) => {
        turn.text += text;
        if (!turn.pause) this.#draw(turn);
      });
      if (turn.text === "") note = remark("The reply was empty.");
    } catch (error) {
      note = failureMarkup(error);
    }
    release?.();
    if (!signal.aborted) this.#end(turn, note);
  }

  #draw(turn: Turn): void {
    turn.pause = undefined;
    if (turn.text === turn.entry.state.peek().message.content) return;
    turn.pause = setTimeout(() => this.#draw(turn), pauseAfter(turn.text));
    this.#log.update(turn.entry, { message: replyOf(turn.text), isStreaming: true });
  }

  #end(turn: Turn, note: Markup | undefined): void {
    clearTimeout(turn.pause);
    batch(() => {
      this.#turn.value = undefined;
      this.#log.update(turn.entry, { message: replyOf(turn.text), note });
    });
  }
}

unlist(Chat.prototype, "cancel", "submit");

function replyOf(content: string): ChatMessage {
  return Object.freeze({ role: "assistant", content });
}
