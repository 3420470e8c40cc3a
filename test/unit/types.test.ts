import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import * as controls from "cellwire/controls";
import { expect, test } from "vitest";
import { checkout } from "../support/scratch.js";

const tsc = join(checkout, "node_modules", "typescript", "bin", "tsc");

const PROGRAM = `import { Component, link, mount, post, signal, view } from "cellwire";
import { Select, Slider } from "cellwire/controls";
class Counter extends Component {
  count = signal(0);
  @post() increment() { this.count.value++; }
  render() { return <button hx-post={this.url("increment")}>Count: {this.count.value}</button>; }
}
const a = new Slider({ label: "Scale", min: 0, max: 100 }), b = new Slider();
link(a, b);
<div>{a}{b}{view(() => <p>{a.value ** 2}</p>)}{new Counter()}</div>;
new Counter().url("incremnt"); // wrong
mount(new Counter()).url("decrement"); // wrong
a.value = "22"; // wrong
new Select({ options: [1, 2] }).value = "1"; // wrong
`;

const CONTENT = `import { app, type HandlerEvent, html, markdown } from "cellwire";
import { Hono } from "hono";
import { type FC, type PropsWithChildren, Suspense } from "hono/jsx";
const text = signal("a"), notes = markdown("a", { html: false });
const Notes = () => notes;
const Card: FC<PropsWithChildren<{ title: string }>> = ({ children }) => <p>{children}</p>;
const onKey = (event: HandlerEvent) => event.key.length;
<>{notes}<Notes />{html\`\${notes}\`}<Card title="t">{notes}{text}</Card></>;
<Suspense fallback={<p />}>{[{ a: 1 }]}</Suspense>;
<input value={text} hx-get="/" onKeyDown={onKey} onInput={({ value }) => (text.value = value)} />;
<my-element onClick={(event) => event.target.dataset.id}><svg onClick={(e) => e.offsetX} /></my-element>;
app.get("/a/:id", (c) => c.html(markdown(c.req.param("id")))).post("/b", () => notes);
app.get("/c", async (c, next) => next(), (c) => c.html(<p />, 201));
new Hono().route("/", app);
<form action={(data) => data.get("a")} hx-vals={{ a: 1 }} onInput={(e) => e.value} />;
<form action={(data) => data.values.a} />; // wrong
<input onInput={({ value }) => value.toFixed()} />; // wrong
<input disabled={text} />; // wrong
<Card title={1} />; // wrong
`;

/** Each class's options have a type of the same name, which its constructor takes. */
const OPTIONS = `import type * as cw from "cellwire";
import * as ui from "cellwire/controls";
type Car = { name: string; price: number };
${Object.keys(controls)
  .map((name) => {
    const generic = /^(Control|Radio|Select|SelectSlider)$/.test(name) ? "<number>" : "";
    const first = /^(Row|Column|Grid|Tabs|Accordion)$/.test(name) ? "undefined, " : "";
    const made = name === "Control" ? "Slider" : name;
    return `(options: ui.${name}Options${generic}) => new ui.${made}(${first}options);`;
  })
  .join("\n")}
const columns: ui.TableColumn<Car>[] = ["name", { key: "price", format: (price) => price.toFixed() }];
(rows: Car[], sort: ui.TableSort<Car>) => new ui.Table({ rows, columns, sort });
(spec: ui.ChartSpec<Car>, panels: ui.Panels) => [new ui.Chart({ spec }), new ui.Tabs(panels)];
type Others = [cw.ClearOutputOptions, cw.JsonOptions, cw.MarkdownOptions, cw.MountOptions];
const stray: ui.TableColumn<Car> = { key: "colour" }; // wrong
const limits: ui.SliderOptions = { min: "0" }; // wrong
`;

test.each([
  ["hono/jsx", PROGRAM],
  ["cellwire", PROGRAM + CONTENT + OPTIONS],
])("with JSX from %s, the declarations refuse a program's wrong lines alone", (source, program) => {
  // Inside the package, so that "cellwire" resolves through its exports.
  const folder = join(checkout, ".cache", "types");
  const compilerOptions = {
    strict: true,
    module: "nodenext",
    jsx: "react-jsx",
    jsxImportSource: source,
    noEmit: true,
    skipLibCheck: true,
    types: ["node"],
  };
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  writeFileSync(join(folder, "program.tsx"), program);
  const { stdout } = spawnSync(process.execPath, [tsc, "-p", folder], { encoding: "utf8" });
  const refused = [...stdout.matchAll(/\((\d+),\d+\): error/g)].map(([, line]) => Number(line));
  const wrong = program
    .split("\n")
    .flatMap((line, index) => (line.endsWith("wrong") ? [index + 1] : []));
  expect(refused, stdout).toEqual(wrong);
});

test("the declarations that ship are those that the exports reach, and none is missing", () => {
  const { exports } = JSON.parse(readFileSync(join(checkout, "package.json"), "utf8"));
  const entries = Object.values(exports).flatMap(({ types }) => types ?? []);
  const folder = join(checkout, "dist", "types");
  const flags = ["--ignoreConfig", "--noEmit", "--listFiles", "--module", "nodenext"];
  const { stdout, status } = spawnSync(process.execPath, [tsc, ...flags, ...entries], {
    cwd: checkout,
    encoding: "utf8",
  });
  expect(status, stdout.match(/.*error.*/g)?.join("\n")).toBe(0);
  const reached = stdout
    .trim()
    .split(/\r?\n/)
    .map((file) => relative(folder, file))
    .filter((file) => !file.startsWith(".."));
  const shipped = readdirSync(folder, { recursive: true });
  expect(shipped.filter((file) => file.endsWith(".ts")).sort()).toEqual(reached.sort());
});
