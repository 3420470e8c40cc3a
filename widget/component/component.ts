import type { Context } from "hono";
import { unlist } from "../../display/unlisted.js";
import { app, RESERVED_PREFIX, router } from "../../server/app.js";
import { type RouteSpec, routesOf } from "../../server/decorators.js";
import { failure } from "../../server/failure.js";
import { answer, type UrlParams, urlOf } from "../../server/provider.js";
import { RouteTable } from "../../server/route-table.js";
import { HANDLER_SEGMENT } from "../protocol/events.js";
import { noteAddressed, refusalFor } from "./access.js";
import { answerEvent } from "./handlers.js";
import { LiveView } from "./live-view.js";
import { findView } from "./registry.js";

export let liveViewOf: (component: Component) => LiveView;

/**
 * HTML that follows its signals, with methods as its routes. Showing it mounts it.
 *
 * @example
 * class Counter extends Component {
 *   count = signal(0);
 *   @post() increment() { this.count.value++; }
 *   render() { return <button hx-post={this.url("increment")}>{this.count.value}</button>; }
 * }
 * new Counter()
 */
export abstract class Component {
  #view = new LiveView(this);

  static {
    liveViewOf = (component) => component.#view;
    // Hono runs a tag's function through its `call`, and the engine's own error gives no way out.
    Object.defineProperty(Component, "call", {
      value(this: { name: string }): never {
        throw new TypeError(
          `[cellwire] ${this.name} cannot be a JSX tag. Write {new ${this.name}(…)} instead.`,
        );
      },
    });
  }

  /** Returns JSX, html``, text, other components or any value to display, or a promise. */
  abstract render(): unknown;

  /** The escaped URL of one of this component's routes, by its member's name. */
  url(name: keyof this & string, params: UrlParams = {}): string {
    noteAddressed(this.#view);
    return urlOf(this, `${RESERVED_PREFIX}/${this.#view.id}`, name, params);
  }

  /** Hono's mark for a value whose text is HTML. It lets a component stand in JSX. */
  protected get isEscaped(): true {
    return true;
  }

  toString(): string {
    return this.#view.embed();
  }
}

unlist(Component.prototype, "isEscaped");

// The bundler renames a class that refers to itself.
Object.defineProperty(Component, "name", { value: "Component" });

class View extends Component {
  override render: () => unknown;

  constructor(render: () => unknown) {
    super();
    this.render = render;
  }
}

/** An element with handlers or signals, outside any render. It lives as long as it is shown. */
export class OwnedElement extends View {
  constructor(element: object, tag: string) {
    // With its tag named, the element carries the component's marks without a wrapper.
    super(() => ({ tag, isEscaped: true, toString: () => element.toString() }));
  }
}

/**
 * A component made of a render function alone.
 *
 * @example
 * view(() => <p>{count.value ** 2}</p>)
 */
export function view(render: () => unknown): Component {
  if (typeof render !== "function") {
    throw new TypeError("[cellwire] view() takes a function, as in view(() => <p>{x.value}</p>).");
  }
  return new View(render);
}

/** One table for each class, and one route for all, keep a thousand instances cheap. */
const tables = new WeakMap<object, RouteTable<RouteSpec>>();

function tableOf(owner: object): RouteTable<RouteSpec> {
  let table = tables.get(owner.constructor);
  if (!table) {
    table = new RouteTable(
      routesOf(owner).map((spec) => [spec.method, spec.path.replace(/\/$/, "") || "/", spec]),
    );
    tables.set(owner.constructor, table);
  }
  return table;
}

async function dispatch(c: Context): Promise<Response> {
  const [id = "", ...rest] = c.req.path.slice(RESERVED_PREFIX.length + 1).split("/");
  const target = findView(id);
  if (!target) return failure(410, "This component no longer exists. Run its cell again");
  const method = c.req.method === "HEAD" ? "GET" : c.req.method;
  const isHandler = method === "POST" && rest[0] === HANDLER_SEGMENT;
  const refusal = method !== "GET" && refusalFor(target, isHandler);
  if (refusal) return failure(422, refusal);
  if (isHandler) {
    // An element outside any render stays as it was written.
    const changed = (): unknown => target.owner instanceof OwnedElement || target.invalidate();
    return answerEvent(target, rest[1] ?? "", c).finally(changed);
  }
  const [spec, found] = tableOf(target.owner).match(method, `/${rest.join("/")}`)[0] ?? [];
  if (!spec) return c.notFound();
  const params = Object.entries(found ?? {}).map(([name, text]) => [
    name,
    decodeURIComponent(text),
  ]);
  try {
    return await answer(target.owner, spec, c, Object.fromEntries(params));
  } finally {
    // The method may have changed plain fields. Unchanged HTML is not sent.
    if (method !== "GET") target.invalidate();
  }
}

router.pin("last", () => app.all(`${RESERVED_PREFIX}/*`, dispatch));
