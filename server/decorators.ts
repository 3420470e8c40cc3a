import type { StandardSchemaV1 } from "@standard-schema/spec";

export interface RouteSpec {
  name: string;
  method: string;
  path: string;
  kind: "call" | "read" | "write";
  schema: StandardSchemaV1 | undefined;
  access: {
    get?(provider: object): unknown;
    set?(provider: object, value: unknown): void;
  };
}

type RouteDecorator = (member: unknown, context: ClassMemberDecoratorContext) => void;

/** Takes a path, a Standard Schema for the request's values, both or neither. */
export interface RouteDecoratorFactory {
  (schema?: StandardSchemaV1): RouteDecorator;
  (path: string, schema?: StandardSchemaV1): RouteDecorator;
}

const declared = new WeakMap<object, RouteSpec[]>();

/** A provider's routes. Static ones are inherited along the chain of classes. */
export function routesOf(provider: object): RouteSpec[] {
  const own = declared.get(provider) ?? [];
  if (typeof provider !== "function") return own;
  return own.reduce(override, routesOf(Object.getPrototypeOf(provider)));
}

/** A member that is decorated again in a subclass answers only where the subclass says. */
function override(specs: RouteSpec[], spec: RouteSpec): RouteSpec[] {
  const isReplaced = (old: RouteSpec): boolean =>
    old.method === spec.method && (old.name === spec.name || old.path === spec.path);
  return [...specs.filter((old) => !isReplaced(old)), spec];
}

function kindOf(method: string, context: ClassMemberDecoratorContext): RouteSpec["kind"] {
  if (context.kind === "method" || context.kind === "field") return "call";
  return method === "GET" ? "read" : "write";
}

function decoratorFor(method: string): RouteDecoratorFactory {
  const label = method === "DELETE" ? "del" : method.toLowerCase();
  return (first?: string | StandardSchemaV1, second?: StandardSchemaV1): RouteDecorator => {
    if (second && "addInitializer" in second) {
      throw new TypeError(`[cellwire] Write @${label}() with parentheses.`);
    }
    const schema = typeof first === "string" ? second : first;
    if (schema && !("~standard" in Object(schema))) {
      throw new TypeError(`[cellwire] @${label}() takes a path, a Standard Schema, or both.`);
    }
    return (_member, context) => {
      if (typeof context?.addInitializer !== "function") {
        throw new TypeError(`[cellwire] @${label}() needs experimentalDecorators turned off.`);
      }
      const name = String(context.name);
      const kind = kindOf(method, context);
      const path = typeof first === "string" ? first : name.replace(/^#/, "");
      // Either half of a getter and setter pair may carry both decorators.
      const access: RouteSpec["access"] = {
        get: (provider) => Reflect.get(provider, context.name),
        set: (provider, value) => Object.assign(provider, { [context.name]: value }),
        ...(context.private ? context.access : {}),
      };
      const spec: RouteSpec = {
        name,
        method,
        path: path.replace(/^\/?/, "/"),
        kind,
        schema,
        access,
      };
      context.addInitializer(function (this: unknown): void {
        declared.set(this as object, override(declared.get(this as object) ?? [], spec));
      });
    };
  };
}

/**
 * Makes a method, or a getter, a GET route.
 *
 * @example
 * class Clock { @get() now() { return <time>{new Date().toISOString()}</time>; } }
 */
export const get: RouteDecoratorFactory = decoratorFor("GET");
/**
 * Makes a method a POST route. It receives the request's values, then Hono's context.
 *
 * @example
 * class Todos { @post(z.object({ title: z.string() })) add({ title }) { todos.push(title); } }
 */
export const post: RouteDecoratorFactory = decoratorFor("POST");
/**
 * Makes a method, or a setter, a PUT route.
 *
 * @example
 * class Oven { @get() @put(z.number()) accessor degrees = 180; }
 */
export const put: RouteDecoratorFactory = decoratorFor("PUT");
/**
 * Makes a method a PATCH route.
 *
 * @example
 * class Todos { @patch("/items/:id") rename({ id, title }) { titles.set(id, title); } }
 */
export const patch: RouteDecoratorFactory = decoratorFor("PATCH");
/**
 * Makes a method a DELETE route.
 *
 * @example
 * class Todos { @del("/items/:id") remove({ id }) { titles.delete(id); } }
 */
export const del: RouteDecoratorFactory = decoratorFor("DELETE");
