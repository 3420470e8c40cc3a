import { unlist } from "../../display/unlisted.js";
import { publishError } from "../../widget/bridge/context.js";
import { onRerun } from "../../widget/cells.js";
import { element } from "../../widget/output/element.js";
import { BOUND } from "../../widget/protocol/markup.js";
import { withHeldAnswer } from "./answer.js";
import type { Settings } from "./configurable.js";
import { route } from "./route.js";
import { above, flag, type Rules } from "./rules.js";
import { Slider, type SliderOptions } from "./slider.js";

export type PlayOptions = SliderOptions & Partial<Pick<Play, "interval" | "repeat" | "playing">>;

/**
 * A slider that can step by itself, for animations. It stops when its cell runs again.
 *
 * @example
 * const year = new Play({ label: "Year", min: 1950, max: 2020, interval: 200 });
 */
export class Play extends Slider {
  protected static override rules: Rules = {
    ...Slider.rules,
    interval: above(0, 100),
    repeat: flag(),
    playing: flag(),
  };

  /** Milliseconds between steps. A step also waits for the async listeners of the one before. */
  declare interval: number;
  /** Whether it starts again at the end. */
  declare repeat: boolean;
  declare playing: boolean;

  #timer: NodeJS.Timeout | undefined;
  #isStepping = false;

  constructor(options: PlayOptions = {}) {
    super(options);
    // Weak, so that the cell does not keep a player that nothing else does.
    const self = new WeakRef<Play>(this);
    onRerun(Play.#stopper(self));
    this.#schedule();
  }

  static #stopper(player: WeakRef<Play>): () => void {
    return () => player.deref()?.set({ playing: false });
  }

  /** The route of the button that plays and pauses. */
  @route
  protected toggle(): void {
    this.requireUsable();
    if (!this.playing && this.#next() === undefined) this.value = this.min;
    this.playing = !this.playing;
  }

  protected override reconcile(changes: Settings): () => void {
    const commit = super.reconcile(changes);
    return () => {
      this.#schedule();
      commit();
    };
  }

  override render(): unknown {
    const { playing, disabled } = this;
    const button = element(
      "button",
      {
        type: "button",
        class: "cw-button cw-play",
        "aria-label": playing ? "Pause" : "Play",
        "hx-post": this.url("toggle"),
        [BOUND]: true,
        disabled,
      },
      playing ? "❚❚" : "▶︎",
    );
    return this.slider(button);
  }

  #next(): number | undefined {
    const position = this.positionOf(this.value) + this.step;
    const isPast = position - this.positionOf(this.max) > this.step * 1e-6;
    return isPast ? undefined : this.valueAt(position.toPrecision(15));
  }

  #schedule(): void {
    if (this.playing && !this.#isStepping) {
      this.#timer ??= setTimeout(() => void this.#advance(), this.interval).unref();
    } else {
      clearTimeout(this.#timer);
      this.#timer = undefined;
    }
  }

  async #advance(): Promise<void> {
    this.#timer = undefined;
    this.#isStepping = true;
    try {
      const value = this.#next() ?? (this.repeat ? this.min : undefined);
      await withHeldAnswer(() =>
        this.set((value === undefined ? { playing: false } : { value }) as never),
      );
    } catch (error) {
      this.playing = false;
      publishError(error);
    }
    this.#isStepping = false;
    this.#schedule();
  }
}

unlist(Play.prototype, "toggle");

// The bundler renames a class that refers to itself.
Object.defineProperty(Play, "name", { value: "Play" });
