export interface PageProbe {
  /** In ms since the navigation began. */
  first: Promise<{ content: number; answer: number }>;
  /** The time from each step of the slider to its text. */
  inputs(count: number, gap: number): Promise<number[]>;
}

/** Runs in the page before any of its own scripts, and can use no import. */
export function installProbe(): void {
  const RETRY_MS = 1000;
  const PATIENCE_MS = 60_000;
  const sleep = (ms: number): Promise<void> => new Promise((done) => setTimeout(done, ms));
  const shown = (): number => {
    const texts = document.createTreeWalker(document.body ?? document, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
      const match = /^\s*Value: (\d+)\s*$/.exec(texts.currentNode.nodeValue ?? "");
      if (match) return Number(match[1]);
    }
    return -1;
  };

  function sliderIn(root: ParentNode): HTMLElement | undefined {
    const found = root.querySelector<HTMLElement>("input[type=range], [role=slider]");
    if (found) return found;
    for (const { shadowRoot } of root.querySelectorAll("*")) {
      const inner = shadowRoot && sliderIn(shadowRoot);
      if (inner) return inner;
    }
    return undefined;
  }

  /** One step to the right. A key that a script presses does not move a native slider. */
  function step(slider: HTMLElement): void {
    const init = { bubbles: true, composed: true, cancelable: true };
    const key = { ...init, key: "ArrowRight", keyCode: 39 };
    const isLeftToBrowser = slider.dispatchEvent(new KeyboardEvent("keydown", key));
    if (isLeftToBrowser && slider instanceof HTMLInputElement) {
      slider.stepUp();
      for (const type of ["input", "change"]) slider.dispatchEvent(new Event(type, init));
    }
    slider.dispatchEvent(new KeyboardEvent("keyup", key));
  }

  /** Resolves to the time of the change to the DOM that shows at least `value`. */
  function reached(value: number): Promise<number> {
    return new Promise((resolve, reject) => {
      const observer = new MutationObserver(() => {
        const now = performance.now();
        if (shown() < value) return;
        observer.disconnect();
        resolve(now);
      });
      observer.observe(document, { subtree: true, childList: true, characterData: true });
      setTimeout(reject, PATIENCE_MS, new Error(`The page never showed "Value: ${value}"`));
    });
  }

  async function first(): PageProbe["first"] {
    await reached(0);
    // Content counts once it is drawn, which a style sheet or a script may hold up.
    await new Promise(requestAnimationFrame);
    const content = performance.now();
    const answered = reached(1);
    let isOver = false;
    const settled = answered.finally(() => (isOver = true));
    // A page may drop a step that comes before it is ready.
    while (!isOver) {
      const slider = sliderIn(document);
      if (slider) step(slider);
      await Promise.race([settled, sleep(slider ? RETRY_MS : 5)]);
    }
    return { content, answer: await answered };
  }

  async function inputs(count: number, gap: number): Promise<number[]> {
    const samples: number[] = [];
    while (samples.length < count) {
      await sleep(gap);
      const slider = sliderIn(document) as HTMLElement;
      const answered = reached(shown() + 1);
      const start = performance.now();
      step(slider);
      samples.push((await answered) - start);
    }
    return samples;
  }

  if (window === top) Object.assign(window, { probe: { first: first(), inputs } });
}
