import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkout } from "../support/scratch.js";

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

test("the declarations accept a user's program, and refuse its wrong lines alone", () => {
  // Inside the package, so that "cellwire" resolves through its exports.
  const folder = join(checkout, ".cache", "types");
  const compilerOptions = {
    strict: true,
    module: "nodenext",
    jsx: "react-jsx",
    jsxImportSource: "hono/jsx",
    noEmit: true,
    skipLibCheck: true,
    types: ["node"],
  };
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  writeFileSync(join(folder, "program.tsx"), PROGRAM);
  const tsc = join(checkout, "node_modules", "typescript", "bin", "tsc");
  const { stdout } = spawnSync(process.execPath, [tsc, "-p", folder], { encoding: "utf8" });
  const refused = [...stdout.matchAll(/\((\d+),\d+\): error/g)].map(([, line]) => Number(line));
  const wrong = PROGRAM.split("\n").flatMap((line, index) =>
    line.endsWith("wrong") ? [index + 1] : [],
  );
  expect(refused, stdout).toEqual(wrong);
});
