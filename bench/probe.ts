/** Runs in the page, so that no time includes the way to the browser. It can use no import. */

export type Probe = ReturnType<typeof probe>;

interface Panel {
  content: { widgets: { node: HTMLElement }[]; activeCellIndex: number };
}

/** Every program shows a text such as "Value: 7", which only its kernel can change. */
export function probe(panel: Panel | undefined) {
  // marimo's editor has no panel.
  const content = panel?.content as Panel["content"];
  const PATIENCE_MS = 30_000;
  const SLIDER = "input[type=range], .noUi-handle";
  const sleep = (ms: number): Promise<void> => new Promise((done) => setTimeout(done, ms));
  const area = (cell = -1): Element =>
    (panel
      ? content.widgets.at(cell)?.node.querySelector(".jp-Cell-outputArea")
      : [...document.querySelectorAll(".output-area")].at(cell)) as Element;
  const firstButton = (): HTMLElement =>
    (panel ? area() : document.querySelector("marimo-button")?.shadowRoot)?.querySelector(
      "button",
    ) as HTMLElement;
  /** The last one, where a log has many. */
  const valueIn = (output?: Element): number => {
    const text = output?.textContent ?? "";
    for (let at = text.lastIndexOf("Value:"); at >= 0; at = text.lastIndexOf("Value:", at - 1)) {
      const digits = /^Value:\s*(\d+)/.exec(text.slice(at))?.[1];
      if (digits || at === 0) return Number(digits);
    }
    return Number.NaN;
  };
  const deepText = (root: Element | ShadowRoot): string =>
    [...root.querySelectorAll("*")].reduce(
      (text, { shadowRoot }) => (shadowRoot ? text + deepText(shadowRoot) : text),
      root.textContent ?? "",
    );
  const stuckAt = (output?: Element): Error =>
    new Error(`The output stayed at "${output?.textContent?.slice(0, 300)}"`);

  /** Resolves to the time of the change to the DOM that makes `holds` true. */
  function when(output: Element, holds: () => boolean, patience = PATIENCE_MS): Promise<number> {
    return new Promise((resolve, reject) => {
      const finish = (settle: () => void): void => {
        observer.disconnect();
        clearTimeout(timer);
        settle();
      };
      const check = (): void => {
        const now = performance.now();
        if (holds()) finish(() => resolve(now));
      };
      const observer = new MutationObserver(check);
      const timer = setTimeout(() => finish(() => reject(stuckAt(output))), patience);
      observer.observe(output, { subtree: true, childList: true, characterData: true });
      check();
    });
  }

  function runLastCell(): Promise<unknown> {
    content.activeCellIndex = content.widgets.length - 1;
    return jupyterapp.commands.execute("notebook:run-cell");
  }

  return {
    runLastCell,
    value: (cell = -1): number => valueIn(area(cell)),

    /** The time from each click to its count. A steady click does not wait for the one before. */
    async clicks({ count, gap, steady }: { count: number; gap: number; steady: boolean }) {
      const output = area();
      const first = valueIn(output);
      const samples: Promise<number>[] = [];
      const began = performance.now();
      for (let click = 1; click <= count; click++) {
        const button = firstButton();
        const shown = when(output, () => valueIn(output) >= first + click, 10_000);
        const start = performance.now();
        button.click();
        samples.push(shown.then((end) => end - start));
        if (!steady) await shown;
        await sleep(steady ? began + click * gap - performance.now() : gap);
      }
      return { samples: await Promise.all(samples), expected: first + count };
    },

    async showsValues(count: number): Promise<void> {
      await when(area(), () => area().textContent?.split("Value:").length === count + 1);
    },

    /** Uses a table's heading or field, and clicks the counter until the first row is `firstId`. */
    async changeTable(task: { control: Element | null; word: string; firstId: number }) {
      const { control, word, firstId } = task;
      const output = area();
      const shown = (): string | undefined =>
        output.querySelector("tbody td")?.textContent?.replace(/\D/g, "");
      if (shown() === String(firstId)) throw new Error("The table begins in its final state.");
      let isOver = false;
      const changed = when(output, () => shown() === String(firstId)).finally(
        () => (isOver = true),
      );
      const start = performance.now();
      if (control instanceof HTMLInputElement) {
        control.value = word;
        control.dispatchEvent(new Event("input", { bubbles: true }));
      } else (control as HTMLElement).click();
      const clicks: number[] = [];
      let answered = 0;
      await sleep(10);
      do {
        const wanted = valueIn(output) + 1;
        const clicked = performance.now();
        firstButton().click();
        clicks.push((await when(output, () => valueIn(output) === wanted)) - clicked);
        if (!isOver) answered++;
        await sleep(100);
      } while (!isOver);
      return { milliseconds: (await changed) - start, clicks, answered };
    },

    /** From the pointer's next move to the frame whose output matches. No observer sees into a shadow root. */
    fromMoveUntil(pattern: string): { elapsed: Promise<number> } {
      const matches = (): boolean => new RegExp(pattern).test(area() ? deepText(area()) : "");
      if (matches()) throw new Error(`The output already matches ${pattern}.`);
      const time = async ({ timeStamp }: Event): Promise<number> => {
        while (!matches()) {
          if (performance.now() > timeStamp + PATIENCE_MS) throw stuckAt(area());
          await new Promise(requestAnimationFrame);
        }
        return performance.now() - timeStamp;
      };
      const moved = new Promise<Event>((resolve) =>
        addEventListener("pointermove", resolve, { once: true, capture: true }),
      );
      return { elapsed: moved.then(time) };
    },

    /** Clicks all of the buttons, waits for all of their answers, and does so again. */
    async volleys(count: number): Promise<number> {
      const output = area();
      const buttons = [...output.querySelectorAll("button")];
      const highest = (): number =>
        Math.max(...buttons.map((button) => valueIn(button.parentElement as Element)));
      for (let sent = 0; sent < count; sent += buttons.length) {
        const wanted = highest() + buttons.length;
        for (const button of buttons) button.click();
        await when(output, () => highest() >= wanted);
        await sleep(0);
      }
      return highest();
    },

    /** Counts the frames that show a new value, until the pointer is released. */
    visibleUpdates(): { count: number } {
      const seen = { count: 0 };
      let last = valueIn(area());
      let frame = requestAnimationFrame(function look() {
        if (valueIn(area()) !== last) seen.count++;
        last = valueIn(area());
        frame = requestAnimationFrame(look);
      });
      addEventListener("pointerup", () => cancelAnimationFrame(frame), { once: true });
      return seen;
    },

    /** Waits for all the sliders, steps the last one, and returns the time of the kernel's answer. */
    async lastSliderUsable({ count, value }: { count: number; value: number }): Promise<number> {
      const deadline = performance.now() + PATIENCE_MS;
      const sliders = (): HTMLElement[] => [
        ...(area()?.querySelectorAll<HTMLElement>(SLIDER) ?? []),
      ];
      // An observer would run a thousand times for a peer that adds its sliders one by one.
      while (sliders().length < count || valueIn(area()) !== value - 1) {
        const hasFailed =
          area()?.querySelector(".jupyter-widgets-error-widget") ||
          (sliders().length === 0 && area()?.textContent?.includes("model not found"));
        if (hasFailed || performance.now() > deadline) throw stuckAt(area());
        await sleep(10);
      }
      const slider = sliders().at(-1) as HTMLElement;
      slider.scrollIntoView({ block: "center" });
      if (slider instanceof HTMLInputElement) {
        slider.stepUp();
        slider.dispatchEvent(new Event("input", { bubbles: true }));
      } else slider.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight" }));
      await when(area(), () => valueIn(area()) === value);
      await new Promise(requestAnimationFrame);
      await sleep(0);
      return performance.now();
    },

    /** Runs the last cell, and times it until the cell before it shows `final`, or stops changing. */
    async runUntilShown(final: number): Promise<{ milliseconds: number; shown: number }> {
      const output = area(-2);
      const start = performance.now();
      let [shown, end] = [valueIn(output), start];
      // Its promise never settles if the cell's idle is lost too.
      void runLastCell();
      while (shown !== final) {
        const patience = end === start ? PATIENCE_MS : 3000;
        const changed = when(output, () => valueIn(output) !== shown, patience);
        const time = await changed.catch(() => undefined);
        if (time === undefined) break;
        [shown, end] = [valueIn(output), time];
      }
      return { milliseconds: end - start, shown };
    },
  };
}
