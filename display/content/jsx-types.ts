/** Hono's JSX types, with any value as a child, signals as attributes, and the kernel's handlers. */
import type { Child } from "hono/jsx";
import type { JSX as Hono } from "hono/jsx/jsx-runtime";
import type { Handler } from "./events.js";

type Followed<T> = T | { readonly value: T; peek(): T };

type HandlerName =
  Extract<keyof Named<Hono.IntrinsicElements["div"]>, `on${string}`> | OtherHandlers;
type OtherHandlers = `on${
  | "Toggle"
  | "Close"
  | "Cancel"
  | "Load"
  | "Error"
  | "Play"
  | "Pause"
  | "Ended"
  | "TimeUpdate"
  | "Drop"
  | `Drag${"" | "Start" | "End" | "Enter" | "Leave" | "Over"}`}`;

/** Without the index signature, which lets any other attribute through. */
type Named<Props> = { [Name in keyof Props as string extends Name ? never : Name]: Props[Name] };

type Attributes<Props> = {
  [Name in keyof Props as Exclude<Name, HandlerName | "children">]: Followed<Props[Name]>;
} & { [Name in HandlerName]?: Handler | undefined };

type FormAttributes = {
  [Name in keyof Hono.IntrinsicElements["form"]]: Name extends "action"
    ? string | ((data: FormData) => unknown) | undefined
    : Hono.IntrinsicElements["form"][Name];
};

type Elements = {
  [Tag in keyof Hono.IntrinsicElements]: Attributes<
    Tag extends "form" ? FormAttributes : Hono.IntrinsicElements[Tag]
  >;
};

/** A component that takes Hono's children, as Suspense does, takes any content. */
type WithAnyChildren<Props> = "children" extends keyof Props
  ? Child extends Props["children"]
    ? { [Name in keyof Props]: Name extends "children" ? unknown : Props[Name] }
    : Props
  : Props;

export declare namespace JSX {
  type Element = Hono.Element;
  type ElementType = string | ((props: never) => unknown);
  type LibraryManagedAttributes<_Component, Props> = Props extends unknown
    ? WithAnyChildren<Props>
    : never;
  interface ElementChildrenAttribute {
    children: unknown;
  }
  interface IntrinsicElements extends Elements {}
  interface IntrinsicAttributes extends Hono.IntrinsicAttributes {}
}
