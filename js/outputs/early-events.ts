/** Hands htmx what a user did in an output before it was activated. */
import type { Navigation } from "../htmx/navigation.js";

/** Dispatched on an output for each such event, which is its `detail`, for those who delegate. */
export const REPLAY_EVENT = "cellwire-replay";

/** Input from longer ago than this would come as a surprise, in a page that was inactive all along. */
const REPLAY_MS = 10_000;
/** How long a click waits for the answer to the one before it. */
const ANSWER_MS = 2000;

type Listener = { eventName: string; handler(event: Event): void };

function listenersOf(element: Element, type: string): Listener[] {
  const all: Listener[] = Reflect.get(element, "_htmx")?.listeners ?? [];
  return all.filter(({ eventName }) => eventName === type);
}

function pathOf(event: Event, root: Element): Element[] {
  const path: Element[] = [];
  for (let node = event.target as Element | null; node && node !== root; node = node.parentElement)
    path.push(node);
  return path;
}

/** What an element asks for. A swap may have put another that asks the same in its place. */
function signatureOf({ attributes }: Element): string {
  const asking = [...attributes].filter(({ name }) => /^(data-)?hx-|^(id|name|value)$/.test(name));
  return JSON.stringify(asking.map(({ name, value }) => [name, value]));
}

function successorOf(element: Element, root: Element): Element | undefined {
  if (root.contains(element)) return element;
  const alike = [...root.getElementsByTagName(element.localName)].filter(
    (other) => signatureOf(other) === signatureOf(element),
  );
  return alike.length === 1 ? alike[0] : undefined;
}

/** Runs `act`. If that starts a request, the result settles when it is over. */
function answerTo(root: Element, act: () => void): Promise<unknown> | undefined {
  const contextOf = (event: Event): unknown => (event as CustomEvent).detail?.ctx;
  let request: unknown;
  const note = (event: Event): void => {
    request = contextOf(event);
  };
  root.addEventListener("htmx:before:request", note, true);
  act();
  root.removeEventListener("htmx:before:request", note, true);
  if (!request) return undefined;
  const signal = AbortSignal.timeout(ANSWER_MS);
  return new Promise((resolve) => {
    const check = (event: Event): unknown => contextOf(event) === request && setTimeout(resolve);
    document.addEventListener("htmx:finally:request", check, { capture: true, signal });
    signal.addEventListener("abort", resolve);
  });
}

export async function replayEarlyEvents(
  root: Element & { early?: Event[] },
  navigation: Navigation,
  maxAge = REPLAY_MS,
): Promise<void> {
  // Who listens is settled first, as the first answer may replace them.
  const steps = (root.early?.splice(0) ?? [])
    .filter(({ timeStamp }) => performance.now() - timeStamp <= maxAge)
    .map((event) => ({
      event,
      listening: pathOf(event, root).filter((node) => listenersOf(node, event.type).length > 0),
    }));
  const answers = new Map<Element, Promise<unknown> | undefined>();
  for (const { event, listening } of steps) {
    root.dispatchEvent(new CustomEvent(REPLAY_EVENT, { detail: event }));
    if (listening.length === 0 && root.contains(event.target as Node)) navigation.replay(event);
    for (const node of listening) {
      // These were made one after another. All at once, htmx would keep only the first two.
      const earlier = /^(click|submit)$/.test(event.type) && answers.get(node);
      if (earlier) await earlier;
      const present = successorOf(node, root);
      const listeners = present ? listenersOf(present, event.type) : [];
      const act = (): void => {
        for (const { handler } of listeners) handler(event);
      };
      answers.set(node, answerTo(root, act));
    }
  }
}
