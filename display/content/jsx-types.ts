import type { JSX as Hono } from "hono/jsx/jsx-runtime";

export declare namespace JSX {
  type Element = Hono.Element;
  type ElementType = string | ((props: never) => unknown);
  interface ElementChildrenAttribute {
    children: unknown;
  }
  interface IntrinsicElements extends Hono.IntrinsicElements {}
  interface IntrinsicAttributes extends Hono.IntrinsicAttributes {}
}
