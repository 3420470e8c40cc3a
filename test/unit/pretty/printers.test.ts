import { inspect } from "node:util";
import { pretty, printers } from "cellwire/pretty";
import { expect, onTestFinished, test } from "vitest";

const saying = (text) => (_, p) => p.text(text);
const boom = () => {
  throw new RangeError("boom");
};

function register(method, key, print) {
  const replaced = printers[method](key, print);
  onTestFinished(() => void printers[method](key, replaced));
}

test("a class's printer serves its subclasses, and the nearest class decides", () => {
  class A {}
  class B extends A {}
  class C extends B {
    [Symbol.for("cellwire.pretty")](p) {
      p.text("own");
    }
  }
  class D extends C {}
  register("register", A, saying("a"));
  register("register", D, saying("d"));
  expect(pretty([new A(), new B(), new C(), new D()])).toBe("[ a, a, own, d ]");
  expect(pretty([C, C.prototype])).toBe("[ [class C extends B], B {} ]");
});

test("a name stands for a class that does not exist yet", () => {
  register("register", "Late", saying("late"));
  class Late {}
  expect(pretty(new (class extends Late {})())).toBe("late");
});

test("a single value's printer comes before its class's", () => {
  const missing = {};
  register("register", Number, (n, p) => p.group({ open: "#" }, () => p.pretty(n)));
  register("registerValue", Math.PI, saying("π"));
  register("registerValue", missing, saying("missing"));
  register("registerValue", null, saying("nil"));
  expect(pretty([Math.PI, 3, missing, {}, null])).toBe("[ π, #3, missing, {}, nil ]");
});

test("registering returns the printer that it replaced, which undoes it", () => {
  const first = saying("first");
  expect(printers.register(Date, first)).toBeUndefined();
  expect(printers.register(Date, undefined)).toBe(first);
  expect(pretty(new Date(0))).toBe("1970-01-01T00:00:00.000Z");
});

test("a cycle through a printer is marked, and a shared value is no cycle", () => {
  class Link {
    next = this;
    [pretty.custom](p) {
      p.group({ open: "Link(", close: ")" }, () => p.pretty(this.next));
    }
  }
  const shared = [1];
  expect(pretty(new Link())).toBe("<ref *1> Link([Circular *1])");
  expect(pretty([shared, shared])).toBe("[ [ 1 ], [ 1 ] ]");
});

test("Node's inspect.custom may return text, another value or itself", () => {
  const custom = (method) => Object.defineProperty({ a: 1 }, inspect.custom, { value: method });
  const styled = custom((_, options, inspect) => options.stylize(`Box<${inspect([1], options)}>`));
  const itself = custom(function () {
    return this;
  });
  expect(pretty([styled, custom(() => ({ b: 2 })), itself])).toBe(
    "[ Box<[ 1 ]>, { b: 2 }, { a: 1 } ]",
  );
  expect(pretty({ k: custom(() => "a\nb") })).toBe("{\n  k: a\n  b\n}");
});

test("verbose shows hidden properties and getters' values, and printers can ask for it", () => {
  class Circle {
    radius = 2;
    get width() {
      return 2 * this.radius;
    }
  }
  const circle = Object.defineProperty(new Circle(), "id", { value: 7 });
  expect(pretty(circle)).toBe("Circle { radius: 2 }");
  expect(pretty(circle, { verbose: true })).toBe("Circle { radius: 2, [id]: 7, [width]: 4 }");
  const asking = { [pretty.custom]: (p) => p.text(p.verbose ? "long" : "short") };
  expect([pretty(asking), pretty(asking, { verbose: true })]).toEqual(["short", "long"]);
});

test("a printer, getter or proxy that throws leaves a marker, and the rest is printed", () => {
  const halfway = { [pretty.custom]: (p) => p.group({ open: "lost(" }, () => p.indent(9, boom)) };
  const getter = Object.defineProperty({}, "a", { get: boom, enumerable: true });
  const marker = "[Threw RangeError: boom]";
  for (const value of [halfway, { [inspect.custom]: boom }, new Proxy({}, { ownKeys: boom })]) {
    expect(pretty([value, 1], { width: 9 })).toBe(`[\n  ${marker},\n  1\n]`);
  }
  expect(pretty(getter)).toBe("{ a: [Getter] }");
  expect(pretty(getter, { getters: true })).toBe(`{ a: ${marker} }`);
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  expect(pretty(proxy)).toMatch(/^\[Threw TypeError: .*revoked\]$/);
  const throwsProxy = () => {
    throw proxy;
  };
  expect(pretty({ [pretty.custom]: throwsProxy })).toBe("[Threw an error that cannot be read]");
});

test("bad arguments are named", () => {
  expect(() => pretty(1, { width: -1 })).toThrow("[cellwire] width must be a whole number");
  expect(() => pretty(1, { maxItems: "3" })).toThrow(/maxItems .* of type string/);
  expect(() => pretty(1, 40)).toThrow("The options must be an object");
  expect(() => printers.register({}, saying(""))).toThrow("takes a class, or the name of one");
  expect(() => printers.registerValue(1, "one")).toThrow("A printer is a function");
});
