/** The kernel's end of anywidget's `experimental.invoke`. */
import { findSession } from "../../cells/host.js";
import type { Binary } from "../protocol/buffers.js";
import { type Encoded, encodeCustom } from "../protocol/widgets.js";

type Answer = readonly [response: unknown, buffers?: readonly Binary[]];

/** Its answer has the form that `invoke` resolves to. */
export type Command = (message: never, buffers: Uint8Array[]) => Answer | Promise<Answer>;

export interface Invocation {
  kind: "anywidget-command";
  id: string;
  name: string;
  msg: unknown;
}

export function isInvocation(content: unknown): content is Invocation {
  return Object(content).kind === "anywidget-command";
}

/** The custom message that answers an invocation. A failure rejects `invoke` with its message. */
export async function answerTo(
  { id, name, msg }: Invocation,
  buffers: Uint8Array[],
  commands: Record<string, Command>,
): Promise<Encoded> {
  const kind = "anywidget-command-response";
  try {
    const command = Object.hasOwn(commands, name) ? commands[name] : undefined;
    if (!command) throw new Error(`This widget has no "${name}" among its \`commands\`.`);
    const answer = await command(msg as never, buffers);
    if (!Array.isArray(answer))
      throw new Error(`The command "${name}" must return [response] or [response, buffers].`);
    return encodeCustom({ id, kind, response: answer[0] }, answer[1]);
  } catch (error) {
    const text = error instanceof Error ? error.message : `${error}`;
    return encodeCustom({ id, kind, error: findSession()?.redact?.(error) ?? text });
  }
}
