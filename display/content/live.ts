/** What content needs from the layer that keeps HTML live, which builds on this one. */
import { Signal } from "@preact/signals-core";

export type Props = Record<string, unknown>;

export interface Liveness {
  /** What `render` gives, kept up to date as the signals that it reads change. */
  follow(subject: object, render: () => unknown): unknown;
  /** Whether a component is rendering, and so follows whatever is read now. */
  isRendering(): boolean;
  /** HTML that was written earlier, with the components in it as themselves again. */
  revive(html: string): unknown;
  /** Makes the components in HTML live as long as it does, since it is only text. */
  keepViewsIn<Markup extends object>(markup: Markup): Markup;
  /** An element's props, with attributes in the place of its event handlers. */
  bindHandlers(tag: string, props: Props, keys: string): Props;
}

/** Without that layer there is no page, and content is drawn as it is now. */
export const live: Liveness = {
  follow: (_subject, render) => render(),
  isRendering: () => true,
  revive: () => undefined,
  keepViewsIn: (markup) => markup,
  bindHandlers: (_tag, props) => props,
};

export function isSignal(value: unknown): value is { readonly value: unknown } {
  try {
    return value instanceof Signal;
  } catch {
    // A proxy may refuse to name its prototype.
    return false;
  }
}
