/** Looks at the running program's values, without calling a getter, a proxy or anything else. */
import { inspect, types } from "node:util";
import type { GlobalScope } from "../scope/global-scope.js";
import { type Description, type Match, wordStart } from "./protocol.js";

const NAME = String.raw`[$_\p{ID_Start}][$\p{ID_Continue}]*`;
const STEP = String.raw`!?\s*\??\.\s*(${NAME})|!?(?:\?\.)?\[(?:(\d+)|"([^"\\]*)"|'([^'\\]*)')\]`;
/** A variable and the plain steps from it, at the end of a text. */
const PATH = new RegExp(
  String.raw`(?<![$\p{ID_Continue}]|(?<!\.\.)\.\s*)(${NAME})((?:${STEP})*)$`,
  "u",
);
const IS_NAME = new RegExp(`^${NAME}$`, "u");
const LOOK_BACK = 300;
/** display/unlisted.ts names the library's protected members under this symbol. */
const UNLISTED = Symbol.for("cellwire.unlisted");

function* prototypes(value: unknown): Generator<object> {
  let holder = value === undefined || value === null ? null : Object(value);
  for (; holder && !types.isProxy(holder); holder = Object.getPrototypeOf(holder)) yield holder;
}

function property(value: unknown, key: string): unknown {
  for (const holder of prototypes(value)) {
    const descriptor = Object.getOwnPropertyDescriptor(holder, key);
    if (descriptor) return descriptor.value;
  }
  return undefined;
}

/** The value of the path that `text` ends with. */
function valueAtEnd(scope: GlobalScope, text: string): unknown {
  const [, root, steps = ""] = PATH.exec(text) ?? [];
  let value = root === undefined ? undefined : scope.peek(root);
  for (const [, ...keys] of steps.matchAll(new RegExp(STEP, "gu"))) {
    value = property(value, keys.find((key) => key !== undefined) as string);
  }
  return value;
}

export interface LiveMatch extends Match {
  /** True for the object's own data property, which its type may omit. */
  isOwn: boolean;
}

function members(value: unknown, prefix: string, start: number): LiveMatch[] {
  const holders = [...prototypes(value)];
  const unlisted = new Set(
    holders.flatMap((holder) => Object.getOwnPropertyDescriptor(holder, UNLISTED)?.value ?? []),
  );
  return holders.flatMap((holder) => {
    const isLong =
      Array.isArray(holder) || ArrayBuffer.isView(holder) || types.isStringObject(holder);
    if (holder === Object.prototype) return [];
    // Listing the keys of a list would spell out each index.
    const keys =
      isLong && Object.getPrototypeOf(holder) !== Object.prototype
        ? ["length"]
        : Object.getOwnPropertyNames(holder);
    return keys
      .filter((text) => text.startsWith(prefix) && text !== "constructor" && !unlisted.has(text))
      .map((text) => ({
        text,
        start,
        type: "property",
        isOwn: holder === value && Object.prototype.propertyIsEnumerable.call(holder, text),
      }));
  });
}

/** The members that fit after `path.` or `path["`. Undefined if the cursor is after neither. */
export function liveMembers(
  scope: GlobalScope,
  code: string,
  cursor: number,
): LiveMatch[] | undefined {
  const before = code.slice(Math.max(0, cursor - LOOK_BACK), cursor);
  const quoted = /!?(?:\?\.)?\[["']([^"'\\\n]*)$/.exec(before);
  const access = quoted ?? /!?\s*\??(?<!\.)\.\s*([$\p{ID_Continue}]*)$/u.exec(before);
  if (!access) return undefined;
  const prefix = access[1] as string;
  const value = valueAtEnd(scope, before.slice(0, access.index));
  return members(value, prefix, cursor - prefix.length).filter(({ text }) =>
    quoted ? !/["'\\\n]/.test(text) : IS_NAME.test(text),
  );
}

export function liveVariables(scope: GlobalScope, code: string, cursor: number): Match[] {
  const start = wordStart(code, cursor);
  return scope
    .names()
    .filter((text) => text.startsWith(code.slice(start, cursor)) && IS_NAME.test(text))
    .map((text) => ({ text, start, type: "variable" }));
}

/** Describes the value whose path the cursor touches, or whose call it has just opened. */
export function describeLive(
  scope: GlobalScope,
  code: string,
  cursor: number,
): Description | undefined {
  const rest = /^[$\p{ID_Continue}]*/u.exec(code.slice(cursor, cursor + LOOK_BACK))?.[0];
  const text = (code.slice(Math.max(0, cursor - LOOK_BACK), cursor) + rest).replace(/\(\s*$/, "");
  const value = valueAtEnd(scope, text);
  if (value === undefined) return undefined;
  const name = PATH.exec(text)?.[0];
  if (typeof value === "function") {
    const [heading] = Function.prototype.toString.call(value).split(/\s*\{?\n|(?<=\)) \{/, 1);
    return { signature: `${name} = ${heading?.slice(0, LOOK_BACK)}`, docs: "" };
  }
  if (typeof value !== "object" || value === null) {
    return { signature: `${name} = ${inspect(value, { maxStringLength: LOOK_BACK })}`, docs: "" };
  }
  const keys = members(value, "", 0)
    .filter(({ isOwn }) => isOwn)
    .map(({ text: key }) => key);
  const shown = keys.length > 20 ? [...keys.slice(0, 20), "…"] : keys;
  return {
    signature: `${name}: ${keys.length > 0 ? `{ ${shown.join(", ")} }` : "object"}`,
    docs: "",
  };
}
