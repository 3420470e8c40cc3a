import { setTimeout as delay } from "node:timers/promises";
import { COMMANDS, helpTopic, splitCommands } from "../run/command-lines.js";
import type { GlobalScope } from "../scope/global-scope.js";
import { CompileError, stripCell } from "../transform/strip-types.js";

import { describeLive, liveMembers, liveVariables } from "./live-values.js";
import type { Match } from "./protocol.js";
import type { TypeService } from "./type-service.js";

type Json = Record<string, unknown>;

/** JupyterLab gives up on a completion after a second, so live values do not wait for a cold start. */
const COLD_WAIT_MS = 700;
const MAX_WAIT_MS = 30_000;
const MAX_MATCHES = 2000;

/** The protocol counts code points, and JavaScript counts UTF-16 units. */
function readCursor({ code: given, cursor_pos: points }: Json): { source: string; cursor: number } {
  const source = typeof given === "string" ? given : "";
  if (typeof points !== "number") return { source, cursor: source.length };
  return { source, cursor: [...source].slice(0, Math.max(0, points)).join("").length };
}

async function within<T>(ms: number, answer: Promise<T>): Promise<T | undefined> {
  const answered = new AbortController();
  try {
    return await Promise.race([answer, delay(ms, undefined, { signal: answered.signal })]);
  } catch {
    // Live values still serve when the language service fails.
    return undefined;
  } finally {
    answered.abort();
  }
}

/** Answers an editor's questions about code, from its types and from live values. */
export class Assistant {
  readonly #scope: GlobalScope;
  readonly #types: TypeService;

  constructor(scope: GlobalScope, types: TypeService) {
    this.#scope = scope;
    this.#types = types;
  }

  async complete(content: Json): Promise<Json> {
    const { source, cursor } = readCursor(content);
    const found = await this.#matches(source, cursor);
    const first = found.reduce((least, { start }) => Math.min(least, start), cursor);
    const kinds = new Map<string, string>();
    for (const { text, start, type } of found) {
      const whole = source.slice(first, start) + text;
      if (!kinds.has(whole) && kinds.size < MAX_MATCHES) kinds.set(whole, type);
    }
    const [start, end] = [first, cursor].map((offset) => [...source.slice(0, offset)].length);
    return {
      status: "ok",
      matches: [...kinds.keys()],
      cursor_start: start,
      cursor_end: end,
      metadata: {
        _jupyter_types_experimental: [...kinds].map(([text, type]) => ({ start, end, text, type })),
      },
    };
  }

  async inspect(content: Json): Promise<Json> {
    const { source, cursor } = readCursor(content);
    const { code } = splitCommands(source);
    const typed = await within(MAX_WAIT_MS, this.#types.ask("describe", code, cursor));
    const isVague = !typed || (typed.signature.endsWith(": any") && !typed.docs);
    const found = (isVague ? describeLive(this.#scope, code, cursor) : undefined) ?? typed;
    const data = found && {
      "text/plain": `${found.signature}\n\n${found.docs}`.trim(),
      "text/markdown": `\`\`\`\`typescript\n${found.signature}\n\`\`\`\`\n\n${found.docs}`.trim(),
    };
    return { status: "ok", found: found !== undefined, data: data ?? {}, metadata: {} };
  }

  async isComplete(content: Json): Promise<Json> {
    const { code } = splitCommands(readCursor(content).source);
    const lines = code.split(/\r\n?|\n/);
    try {
      if (!helpTopic(code)) await stripCell(`${code}\n`);
      return { status: "complete" };
    } catch (error) {
      if (!(error instanceof CompileError)) return { status: "unknown" };
      // More text can fix only an error at the end of the code.
      if (error.position.line <= lines.length) return { status: "invalid" };
      const last = lines.at(-1) ?? "";
      const opens = /[[({>]$/.test(last.trimEnd());
      return { status: "incomplete", indent: /^\s*/.exec(last)?.[0] + (opens ? "  " : "") };
    }
  }

  async #matches(source: string, cursor: number): Promise<Match[]> {
    const { code } = splitCommands(source);
    const line = source.slice(0, cursor).split("\n").at(-1)?.trimStart() ?? "";
    const start = cursor - line.length;
    if (line.startsWith("%") && code.slice(start, cursor).trim() === "") {
      return Object.keys(COMMANDS)
        .map((name) => ({ text: `%${name}`, start, type: "magic" }))
        .filter(({ text }) => text.startsWith(line));
    }
    const members = liveMembers(this.#scope, code, cursor);
    const patience = members?.length && !this.#types.isWarm ? COLD_WAIT_MS : MAX_WAIT_MS;
    const typed = await within(patience, this.#types.ask("complete", code, cursor));
    const matches = typed?.matches ?? [];
    if (typed?.isComment) return [];
    if (members)
      return [...matches, ...members.filter(({ isOwn }) => isOwn || matches.length === 0)];
    if (typed && !typed.isVariable) return matches;
    return [...matches, ...liveVariables(this.#scope, code, cursor)];
  }
}
