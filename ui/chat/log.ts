/**
 * A chat's messages. Each is a component, and so is each run of them, so that neither a token nor
 * a new message renders or sends the rest of the log.
 */
import { markdownHtml } from "../../display/content/markdown.js";
import { Component } from "../../widget/component/component.js";
import { type Signal, signal } from "../../widget/component/signals.js";
import { container, element, Markup } from "../../widget/output/element.js";
import type { ChatMessage } from "./messages.js";

const RUN_LENGTH = 32;
const SPEAKERS = { user: "You", assistant: "Assistant", system: "System" };

export interface EntryState {
  message: ChatMessage;
  isStreaming?: boolean;
  /** Below the text: an error, or why the reply ended early. */
  note?: Markup | undefined;
}

export class Entry extends Component {
  readonly state: Signal<EntryState>;

  constructor(state: EntryState) {
    super();
    this.state = signal(state);
  }

  render(): unknown {
    const { message, isStreaming, note } = this.state.value;
    const { role, content } = message;
    const attributes = {
      class: `cw-message cw-${role}`,
      "aria-label": SPEAKERS[role],
      // A screen reader then reads the whole reply, not each token.
      "aria-busy": isStreaming && "true",
    };
    const text =
      role === "user" ? content : content && new Markup("div", markdownHtml(content, false));
    return element("article", attributes, text, note);
  }
}

class List<Item extends Component> extends Component {
  readonly items = signal<readonly Item[]>([]);

  render(): unknown {
    return container("div", {}, this.items.value);
  }
}

export class Log extends List<List<Entry>> {
  #entries: Entry[] = [];
  readonly #revision = signal({});
  #messages: readonly ChatMessage[] | undefined;

  /** A reply that has no text is shown, for its error, and is not a message. */
  get messages(): readonly ChatMessage[] {
    void this.#revision.value;
    this.#messages ??= Object.freeze(
      this.#entries
        .map((entry) => entry.state.peek().message)
        .filter(({ role, content }) => content !== "" || role !== "assistant"),
    );
    return this.#messages;
  }

  add(state: EntryState): Entry {
    const entry = new Entry(state);
    this.#entries.push(entry);
    this.#show(entry);
    this.#announce();
    return entry;
  }

  update(entry: Entry, state: EntryState): void {
    entry.state.value = state;
    this.#announce();
  }

  /** Messages that stay, as all do in `[...chat.messages, one]`, keep their components. */
  replace(messages: readonly ChatMessage[]): void {
    const known = new Map(this.#entries.map((entry) => [entry.state.peek().message, entry]));
    this.#entries = messages.map((message) => {
      const entry = known.get(message);
      known.delete(message);
      return entry ?? new Entry({ message: Object.freeze({ ...message }) });
    });
    const shown = this.#entries.filter(isShown);
    const old = this.items.peek();
    const runs = Array.from({ length: Math.ceil(shown.length / RUN_LENGTH) }, (_, at) => {
      const run = old[at] ?? new List<Entry>();
      setItems(run, shown.slice(at * RUN_LENGTH, (at + 1) * RUN_LENGTH));
      return run;
    });
    setItems(this, runs);
    this.#announce();
  }

  #show(entry: Entry): void {
    let run = this.items.peek().at(-1);
    if (!run || run.items.peek().length >= RUN_LENGTH) {
      run = new List();
      this.items.value = [...this.items.peek(), run];
    }
    run.items.value = [...run.items.peek(), entry];
  }

  #announce(): void {
    this.#messages = undefined;
    this.#revision.value = {};
  }
}

const isShown = (entry: Entry): boolean => entry.state.peek().message.role !== "system";

function setItems<Item extends Component>({ items }: List<Item>, next: Item[]): void {
  const old = items.peek();
  if (old.length !== next.length || next.some((item, at) => item !== old[at])) items.value = next;
}
