import { warnOfUnknown } from "../../display/warn.js";
import { effect, untracked } from "./signals.js";

/** A signal or a control. */
interface End<T> {
  value: T;
}

export interface LinkOptions<A, B> {
  /** The second follows the first, but not the other way. */
  oneWay?: boolean;
  /** From the first's value to the second's. Without `inverse`, the link is one way. */
  transform?: (value: A) => B;
  /** From the second's value to the first's. */
  inverse?: (value: B) => A;
}

/**
 * Keeps two controls or signals equal, starting from the first. Returns a function that unlinks.
 *
 * @example
 * const unlink = link(celsius, fahrenheit, { transform: (c) => c * 1.8 + 32 });
 */
export function link<A, B = A>(a: End<A>, b: End<B>, options: LinkOptions<A, B> = {}): () => void {
  if (![a, b].every((end) => "value" in Object(end))) {
    throw new TypeError("[cellwire] link() takes two controls or signals, not their values.");
  }
  warnOfUnknown("link", options, ["oneWay", "transform", "inverse"]);
  const { transform = (value: A): B => value as unknown as B, inverse } = options;
  const isOneWay = options.oneWay || (options.transform && !inverse);
  // Comparing with what was last settled keeps a rounding transform from echoing back.
  let settled: { a: A; b: B } | undefined;
  return effect(() => {
    const first = a.value;
    const second = isOneWay ? undefined : { value: b.value };
    untracked(() => {
      if (!settled || !Object.is(first, settled.a)) b.value = transform(first);
      else if (second && !Object.is(second.value, settled.b)) {
        a.value = inverse ? inverse(second.value) : (second.value as unknown as A);
      }
      settled = { a: a.value, b: b.value };
    });
  });
}
