import { display, html } from "cellwire";
import { pretty } from "cellwire/pretty";
import { repr } from "cellwire/repr";
import { createTestHost } from "cellwire/testing";
import { expect, onTestFinished, test } from "vitest";
import { parse, textOf } from "./dom.js";

const shown = (value, options) => textOf(repr(value, options));
const count = (text, part) => String(text).split(part).length - 1;

class Person {
  static [repr.resources] = html`<style>.person > b { color: teal }</style>`;
  friends = [];
  constructor(name) {
    this.name = name;
  }
  [repr.custom](render) {
    return (
      <span class="person">
        <b>{this.name}</b> knows {this.friends.map(render)}
      </span>
    );
  }
  [Symbol.for("cellwire.repr.short")]() {
    return <i>{this.name}</i>;
  }
}

test("a class renders itself and its parts, with its short form for repeats and past the depth", () => {
  const [ada, bob] = [new Person("Ada"), new Person("Bob")];
  ada.friends.push(bob);
  bob.friends.push(ada);
  expect(shown(ada)).toBe("#1 Ada knows Bob knows Circular #1 Ada");
  expect(parse(repr(ada, { maxDepth: 1 })).querySelector(".person > i").textContent).toBe("Bob");
});

test("resources are emitted once, and only for what is shown", () => {
  const script = html`<script>1</script>`;
  const scripted = { [repr.short]: () => "s", [repr.resources]: () => [script] };
  const result = repr([new Person("a"), new Person("b"), [scripted]], { maxDepth: 2 });
  expect([count(result, ".person > b"), count(result, script)]).toEqual([1, 1]);
  expect(count(repr(scripted, { maxDepth: 0, resources: script }), script)).toBe(1);
  expect(count(repr(1, { resources: [script] }), script)).toBe(1);
  expect(count(repr(1), ".person")).toBe(0);
});

test("fields and list lay values out as the built-in forms do", () => {
  const custom = (method) => ({ [repr.custom]: method });
  const fields = custom((render) => render.fields(<u>T</u>, { a: [1] }));
  const list = custom((render) => render.list("L", new Set([1, 2, 3])));
  const short = custom((render) => render.short([1]));
  expect(shown([fields, list, short])).toBe("[ T { a: [ 1 ] }, L [ 1, 2, 3 ], Array(1) […] ]");
  expect(shown(list, { maxItems: 2 })).toBe("L [ 1, 2, ... ]");
});

test("handlers match by class, by name or by test, and may pass a value on", () => {
  class Child extends Person {}
  const handlers = [
    { type: Number, long: (n, render) => (n < 0 ? <s>minus {render(-n)}</s> : undefined) },
    { type: "Person", long: (person) => `long ${person.name}`, short: () => "brief" },
    { when: (value) => value?.quack, long: () => "duck" },
    { type: BigInt, long: (n, render) => <b>big {render(n)}</b> },
  ];
  const values = [-1, 2, new Child("c"), [new Child("d")], { quack: true }, 3n];
  expect(shown(values, { handlers, maxDepth: 2 })).toBe(
    "[ minus 1, 2, long c, [ brief ], duck, big 3n ]",
  );
});

test("a preprocessor replaces values, and a postprocessor their HTML", () => {
  const preprocess = (value) => (value?.secret ? { ...value, secret: "hidden" } : undefined);
  const postprocess = (markup, value) => (value === 2 ? <mark>{markup}</mark> : undefined);
  const account = { secret: "hunter2", n: [1, 2] };
  account.self = account;
  const result = repr(account, { preprocess, postprocess });
  expect(textOf(result)).toBe("#1 { secret: 'hidden', n: [ 1, 2 ], self: Circular #1 {…} }");
  expect(parse(result).querySelector("mark").textContent).toBe("2");
  expect(result[Symbol.for("Jupyter.display")]()["text/plain"]).toBe(textOf(result));
});

test("other options reach methods, and can change for one part", () => {
  const length = { [repr.custom]: ({ options, depth }) => `${options.unit}@${depth}` };
  const pair = { [repr.custom]: (render) => [render(length, { unit: "ft" }), render(length)] };
  expect(shown([pair], { unit: "m", repeatShared: true })).toBe("[ ft@2m@2 ]");
});

test("a variant keeps its options, can be derived from, and leaves its parent alone", () => {
  const naming = (type, text) => ({ handlers: [{ type, long: () => text }] });
  const first = repr.with({ ...naming(Number, "n"), maxItems: 2 });
  const second = first.with(naming(String, "s"));
  const values = [1, "a", 3];
  expect(textOf(second(values))).toBe("[ n, s, ... 1 more item ]");
  expect(textOf(second(values, { ...naming(Number, "N"), maxItems: 3 }))).toBe("[ N, s, N ]");
  expect(textOf(first(values))).toBe("[ n, 'a', ... 1 more item ]");
  expect(shown(values)).toBe("[ 1, 'a', 3 ]");
});

test("a class with only a text printer is shown as that text", () => {
  expect(shown([{ [pretty.custom]: (p) => p.text("<5 m>") }])).toBe("[ <5 m> ]");
});

test("a page stands alone, with its resources in its head", () => {
  const page = repr(new Person("Ada")).page({ title: "</title>" });
  const [head, body] = page.split("</head>");
  expect(head).toMatch(/^<!doctype html>.*utf-8.*<title>&lt;\/title&gt;<\/title>.*\.person > b/s);
  expect(body).toContain("<b>Ada</b>");
  expect(body).not.toContain("<style");
});

test("what throws or cannot be waited for leaves a marker among the rest", () => {
  const failing = { [repr.custom]: () => JSON.parse("") };
  const late = { [repr.custom]: async () => "late" };
  expect(shown([failing, late, 1])).toMatch(/Threw SyntaxError.*cannot wait.* 1$/);
});

test("bad options are named", () => {
  expect(() => repr(1, { maxDepth: 1.5 })).toThrow("[cellwire] maxDepth must be a whole number");
  expect(() => repr.with({ handlers: [{ long() {} }] })).toThrow('needs a "type" or a "when"');
  expect(() => repr(1, { handlers: {} })).toThrow("Give a list");
  expect(() => repr(1, { preprocess: 1 })).toThrow('"preprocess" must be a function');
  expect(() => repr(1, { resources: "<style></style>" })).toThrow("A resource is markup");
});

test("the result stands in JSX and html`` unescaped", () => {
  const result = repr(["<"]);
  expect(String(<td>{result}</td>)).toBe(`<td>${String(result)}</td>`);
  expect(String(html`<td>${result}</td>`)).toBe(`<td>${String(result)}</td>`);
});

test("as a result or through display, it is plain HTML with the pretty text beside it", async () => {
  const host = createTestHost();
  onTestFinished(host.close);
  const result = repr({ a: [1] });
  const outputs = await host.run(() => display(result) && result);
  const data = { "text/html": String(result), "text/plain": "{ a: [ 1 ] }" };
  expect(outputs.map((output) => output.data)).toEqual([data, data]);
});
