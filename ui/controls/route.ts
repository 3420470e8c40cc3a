import { post } from "../../server/decorators.js";

/** The routes of all built-in controls. They are protected, so `keyof` does not find them. */
export type ControlRoute =
  | "cancel"
  | "change"
  | "choose"
  | "edit"
  | "enter"
  | "save"
  | "search"
  | "sortBy"
  | "submit"
  | "toggle"
  | "turn";

/**
 * Makes a control's method a POST route. A cell is not type-checked before it runs, so the method
 * also refuses a call such as `table.search("foo")`, which it would take for an empty request.
 */
export function route<This extends object, Args extends unknown[], Result>(
  method: (this: This, ...args: Args) => Result,
  context: ClassMethodDecoratorContext<This> & { name: ControlRoute },
): (this: This, ...args: Args) => Result {
  post()(method, context as ClassMemberDecoratorContext);
  return function (...args): Result {
    if (method.length === 0 || Object(args[0]) === args[0]) return method.apply(this, args);
    throw new TypeError(
      `[cellwire] ${this.constructor.name}'s ${context.name}() handles requests from the page. From code, set a property instead.`,
    );
  };
}
