/** Tells `onLoad` and `onError` when an image, a frame or a script has come or failed. */
import { RELAYED_PREFIX } from "../../widget/protocol/events.js";

/** The sources of images that were done before anyone listened. Their own event may yet come. */
const toldEarly = new WeakMap<EventTarget, string>();

function relay(target: EventTarget, type: string): void {
  target.dispatchEvent(new Event(RELAYED_PREFIX + type));
}

function hear({ target, type }: Event): void {
  const image = target as HTMLImageElement;
  const wasTold = toldEarly.has(image) && toldEarly.get(image) === image.currentSrc;
  toldEarly.delete(image);
  if (!wasTold) relay(image, type);
}

/** Call once, when htmx has first processed the output. */
export function relayLoadEvents(root: Element): void {
  for (const type of ["load", "error"]) root.addEventListener(type, hear, true);
  for (const image of root.querySelectorAll("img")) {
    if (!image.complete || !image.currentSrc) continue;
    toldEarly.set(image, image.currentSrc);
    relay(image, image.naturalWidth > 0 ? "load" : "error");
  }
}
