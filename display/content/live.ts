/** What content needs from the layer that keeps HTML live, which builds on this one. */
import { Signal } from "@preact/signals-core";
import type { Maybe } from "../maybe.js";

export type Props = Record<string, unknown>;

/** Among an element's keys, the mark of a list's item that has none. */
export const UNKEYED_ROW = "\0row";

export interface Identity {
  /** Content whose elements will be written with their places, all below `path`. */
  placed(content: unknown, path: string): unknown;
  withKey(path: string, key: unknown): string;
  placeProps(path: string): Props;
  /** Marks forms, boxes and options that are to return to the state that is written here. */
  controlledProps(tag: string, props: Props, isInRender: boolean): Props;
  controlledHtml(html: string): string;
}

export interface Liveness {
  /** What `render` gives, kept up to date as the signals that it reads change. */
  follow(subject: object, render: () => unknown): unknown;
  /** An element as a component, which follows its signals and answers its handlers. */
  ownElement(element: object, tag: string): unknown;
  /** Whether a component is rendering, and so follows whatever is read now. */
  isRendering(): boolean;
  /** HTML that was written earlier, with the components in it as themselves again. */
  revive(html: string): unknown;
  /** Makes the components in HTML live as long as it does, since it is only text. */
  keepViewsIn<Markup extends object>(markup: Markup): Markup;
  /** An element's props, with attributes in the place of its event handlers. */
  bindHandlers(tag: string, props: Props, keys: string): Props;
  /** A Vega-Lite spec as a component. */
  chart?(spec: object): unknown;
  /** For a bundle that holds a Vega or Vega-Lite spec, a type that needs no renderer. */
  drawVega?(data: Props): Maybe<Props> | undefined;
  /** What lets a render's elements be known again in the next. */
  identity?: Identity;
}

/** Without that layer there is no page, and content is drawn as it is now. */
export const live: Liveness = {
  follow: (_subject, render) => render(),
  ownElement: (element) => element,
  isRendering: () => true,
  revive: () => undefined,
  keepViewsIn: (markup) => markup,
  bindHandlers: (_tag, props) => props,
};

export function isHandler(name: string, value: unknown): boolean {
  return typeof value === "function" && (name.startsWith("on") || name === "action");
}

export function isSignal(value: unknown): value is { readonly value: unknown } {
  try {
    return value instanceof Signal;
  } catch {
    // A proxy may refuse to name its prototype.
    return false;
  }
}
