import { getHost } from "../../cells/host.js";
import { isPlainObject } from "../../display/bundle.js";
import { checkOptions } from "../../display/options.js";
import { currentCell } from "../../widget/cells.js";
import { Component } from "../../widget/component/component.js";
import { effect, signal, untracked } from "../../widget/component/signals.js";
import { container } from "../../widget/output/element.js";
import { holdAnswer } from "./answer.js";
import { Button } from "./button.js";
import { Control } from "./control.js";
import { Output } from "./output.js";
import { type Source, sourceFor, type ValueOf } from "./shorthands.js";

type Values<Inputs> = { -readonly [Name in keyof Inputs]: ValueOf<Inputs[Name]> };
type Controls<Inputs> = {
  readonly [Name in keyof Inputs]: Inputs[Name] extends Source & ({ peek(): unknown } | Component)
    ? Inputs[Name]
    : Control<ValueOf<Inputs[Name]>>;
};

export interface InteractOptions {
  /** Adds a button, and runs the function only when it is clicked. A string is its label. */
  manual?: boolean | string;
}

/** Controls, and below them what a function makes of their values. */
export class Interaction<Inputs, Result> extends Component {
  /** By name. Show these and `output` yourself for a layout of your own. */
  readonly controls: Controls<Inputs>;
  readonly output: Output = new Output();
  /** The button that runs the function, if it is manual. */
  readonly button: Button | undefined;

  readonly #task: (values: Values<Inputs>) => unknown;
  readonly #result = signal<Result | undefined>(undefined);
  #isDue = false;
  #running: Promise<void> | undefined;

  constructor(
    task: (values: Values<Inputs>) => unknown,
    inputs: object,
    { manual }: InteractOptions,
  ) {
    super();
    this.#task = task;
    const sources = Object.entries(inputs).map(([name, given]) => {
      const source = sourceFor(name, given);
      if (source instanceof Control) source.label ||= name;
      return [name, source];
    });
    this.controls = Object.fromEntries(sources);
    if (manual) {
      const label = manual === true ? "Run" : manual;
      this.button = new Button({ label, onClick: () => this.#runSoon() });
      return;
    }
    effect(() => {
      this.#values();
      holdAnswer(untracked(() => this.#runSoon()));
    });
    // With no browser to follow it, the first result must be there when the cell ends.
    if (currentCell()?.interactive === false)
      getHost().publish(this.#running?.then(() => undefined) as Promise<undefined>);
  }

  /** What the function last returned. A view that reads it follows it. */
  get result(): Result | undefined {
    return this.#result.value;
  }

  render(): unknown {
    const shown = Object.values(this.controls).filter((source) => source instanceof Component);
    return container("div", { class: "cw-interact" }, [shown, this.button, this.output]);
  }

  #values(): Values<Inputs> {
    const sources = Object.entries(this.controls as Record<string, Source>);
    return Object.fromEntries(sources.map(([name, { value }]) => [name, value])) as Values<Inputs>;
  }

  /** Runs never overlap, and any number of changes before the next make one. */
  #runSoon(): Promise<void> {
    this.#isDue = true;
    this.#running ??= Promise.resolve().then(async () => {
      try {
        while (this.#isDue) await this.#run();
      } finally {
        this.#running = undefined;
      }
    });
    return this.#running;
  }

  async #run(): Promise<void> {
    this.#isDue = false;
    const { output } = this;
    output.clear({ wait: true });
    this.#result.value = await output.capture(async () => {
      const result = (await this.#task(this.#values())) as Result;
      // Even when there is nothing to show, the last run's output must go.
      if (result === undefined) getHost().publish({ type: "stream", name: "stdout", text: "" });
      else output.append(result);
      return result;
    });
  }
}

/**
 * Makes a control for each input, and shows what `task` returns, prints and displays for their values.
 *
 * @example
 * interact(({ n, unit }) => <p>{n} {unit}</p>, { n: [0, 10], unit: ["kg", "lb"] })
 */
export function interact<const Inputs extends Record<string, unknown>, Result>(
  task: (values: Values<Inputs>) => Result,
  inputs: Inputs,
  options: InteractOptions = {},
): Interaction<Inputs, Awaited<Result>> {
  if (typeof task !== "function" || !isPlainObject(inputs)) {
    throw new TypeError(
      "[cellwire] interact() takes a function and its inputs by name, " +
        "as in interact(({ n }) => n * n, { n: [0, 10] }).",
    );
  }
  checkOptions("interact", options, ["manual"]);
  return untracked(() => new Interaction(task, inputs, options));
}
