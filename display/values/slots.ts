/** Reads what JavaScript itself cannot, such as a promise's result, by asking V8's inspector. */
import type { Runtime, Session } from "node:inspector";
import { createRequire } from "node:module";

const HANDOVER = "cellwire.slots";
const STORE = "function (name, value) { this.slots[name] = value; }";

/** A session on this thread answers before `post` returns. */
function ask<T>(session: Session, method: string, params: object): T {
  let answer: unknown;
  session.post(method, params, (_error, result) => {
    answer = result;
  });
  return answer as T;
}

function copySlots(session: Session, names: string[]): void {
  const find = (expression: string): string | undefined =>
    ask<Runtime.EvaluateReturnType>(session, "Runtime.evaluate", { expression, silent: true })
      .result.objectId;
  const handover = `globalThis[Symbol.for("${HANDOVER}")]`;
  const { internalProperties = [] } = ask<Runtime.GetPropertiesReturnType>(
    session,
    "Runtime.getProperties",
    { objectId: find(`${handover}.owner`), ownProperties: true },
  );
  const objectId = find(handover);
  for (const { name, value } of internalProperties) {
    const slot = name.slice(2, -2);
    if (!names.includes(slot)) continue;
    ask(session, "Runtime.callFunctionOn", {
      objectId,
      functionDeclaration: STORE,
      arguments: [{ value: slot }, value],
    });
  }
}

/** An object's internal slots by name. Empty where Node runs without an inspector. */
export function slotsOf(owner: object, ...names: string[]): Record<string, unknown> {
  const slots: Record<string, unknown> = {};
  let session: Session | undefined;
  try {
    Reflect.set(globalThis, Symbol.for(HANDOVER), { owner, slots });
    session = new (createRequire(import.meta.url)("node:inspector").Session)() as Session;
    session.connect();
    copySlots(session, names);
  } catch {
    // The caller then shows the object without its contents.
  } finally {
    session?.disconnect();
    Reflect.deleteProperty(globalThis, Symbol.for(HANDOVER));
  }
  return slots;
}
