import { inspect } from "node:util";

const BOOKKEEPING = /^(async_id_symbol|trigger_async_id_symbol|kResourceStore)$/;

function hideBookkeeping(this: object): object {
  for (const key of Object.getOwnPropertySymbols(this)) {
    if (BOOKKEEPING.test(key.description ?? ""))
      Reflect.defineProperty(this, key, { enumerable: false });
  }
  // Given the same object back, Node prints it in its usual way.
  return this;
}

/**
 * Before Node 24, our `AsyncLocalStorage` puts properties on every promise, which `console.log`
 * would print. They are hidden only when printing, so that creating a promise stays fast.
 */
export function printPromisesPlainly(): void {
  if (Number.parseInt(process.versions.node, 10) >= 24) return;
  Reflect.defineProperty(Promise.prototype, inspect.custom, {
    value: hideBookkeeping,
    writable: true,
    configurable: true,
  });
}
