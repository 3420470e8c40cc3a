import { expect, test } from "vitest";
import { has } from "./exceptions.js";
import { activated, COUNTER_CLASS, savedHtml, sharedNotebook, textOf } from "./shared.js";

const { notebook, page, body, ask, errorOf } = await sharedNotebook();

await notebook.add(COUNTER_CLASS);

test("every view of a component follows clicks and kernel code", async () => {
  const first = await notebook.add("const counter = new Counter(); counter");
  const second = await notebook.add("<p>Again: {counter}</p>");
  await first.locator("button").click();
  await textOf(second.locator("button")).toBe("Count: 1");
  await notebook.add("counter.count.value = 41");
  await second.locator("button").click();
  await textOf(first.locator("button")).toBe("Count: 42");
});

test("clicks are never merged or lost", async () => {
  const output = await activated(await notebook.add("new Counter()"));
  await output.locator("button").evaluate((button) => {
    for (let clicks = 0; clicks < 100; clicks++) button.click();
  });
  await textOf(output).toBe("Count: 100");
});

test("changes in one turn make one render, and a child's change renders the child alone", async () => {
  const output = await notebook.add(`
    const child = new Counter(), title = signal("Parent");
    let parentRenders = 0;
    view(() => { parentRenders++; return <div><h4>{title.value}</h4>{child}</div>; })`);
  await activated(output);
  await notebook.add("for (let step = 0; step < 1000; step++) child.count.value++;");
  await textOf(output.locator("button")).toBe("Count: 1000");
  expect(await ask("[parentRenders, child.renders]")).toEqual([1, 2]);
  await ask(`title.value = "Renamed"`);
  await textOf(output.locator("h4")).toBe("Renamed");
  expect(await ask("[parentRenders, child.renders]")).toEqual([2, 2]);
});

test("a morph keeps focus, caret, selection, scroll and open details", async () => {
  const output = await notebook.add(`
    const tick = signal(0);
    view(() => <div><b>{tick.value}</b><input name="q" />
      <details><summary>More</summary>text</details>
      <div class="box" style="height:30px;overflow:auto"><p style="height:300px">{tick.value}</p></div></div>)`);
  await activated(output);
  await output.locator("summary").click();
  await output.locator("input").fill("half typed");
  await output.locator(".cellwire").evaluate((root) => {
    root.querySelector("input").setSelectionRange(2, 6);
    root.querySelector(".box").scrollTop = 100;
  });
  await ask("++tick.value");
  await textOf(output.locator("b")).toBe("1");
  const state = await output.locator(".cellwire").evaluate((root) => {
    const { value, selectionStart, selectionEnd } = document.activeElement;
    const { open } = root.querySelector("details");
    return [value, selectionStart, selectionEnd, root.querySelector(".box").scrollTop, open];
  });
  expect(state).toEqual(["half typed", 2, 6, 100, true]);
});

test("an async render follows signals that it reads after an await", async () => {
  const output = await notebook.add(`
    const word = signal("one");
    view(async () => { await new Promise((resolve) => setTimeout(resolve, 20)); return <p>{word.value}</p>; })`);
  await textOf(output).toBe("one");
  await ask(`word.value = "two"`);
  await textOf(output).toBe("two");
});

test("a render that throws shows the error, and recovers", async () => {
  const output = await notebook.add(`
    const divisor = signal(1n);
    view(() => <p>{String(6n / divisor.value)}</p>)`);
  await ask("void (divisor.value = 0n)");
  await errorOf(output).toContain("Division by zero");
  await ask("void (divisor.value = 2n)");
  await textOf(output).toBe("3");
});

test.each([
  ["directly", "() => <p>{turns.value++}</p>"],
  ["through a computed", "() => <p>{twice.value}{void (turns.value = turns.peek() + 1)}</p>"],
  ["after an await", "async () => { await 0; return <p>{turns.value++}</p>; }"],
])("a render that keeps outdating itself %s is stopped, with the reason", async (_how, render) => {
  const output = await notebook.add(
    `const turns = signal(0), twice = computed(() => turns.value * 2); view(${render})`,
  );
  await textOf(output).toContain("changes a signal that it reads");
  expect(await ask("turns.value")).toBe(100);
});

test("rows that are components can be added, reordered and removed", async () => {
  const output = await notebook.add(`
    class Row extends Component {
      constructor(public name: string) { super(); }
      @post() drop() { rows.value = rows.value.filter((row) => row !== this); }
      render() { return <tr><td>{this.name}</td><td><button hx-post={this.url("drop")}>x</button></td></tr>; }
    }
    const rows = signal(["a", "b"].map((name) => new Row(name)));
    view(() => <table><tbody>{rows.value}</tbody></table>)`);
  const names = () => expect.poll(() => output.locator("td:first-child").allInnerTexts());
  await ask(`void (rows.value = [new Row("c"), ...rows.value.toReversed()])`);
  await names().toEqual(["c", "b", "a"]);
  await output.locator("button").nth(1).click();
  await names().toEqual(["c", "a"]);
  await output.locator("button").first().click();
  await names().toEqual(["a"]);
});

test.each([
  ["no", "[]", ""],
  ["some", "[7, 8]", ""],
  ["scripted", "[7, 8]", "<script>0</script>"],
])("a view can be rows, options or shapes, starting with %s ones", async (_, first, script) => {
  const output = await notebook.add(`const numbers = signal(${first});
    const each = (draw) => view(() => numbers.value.map(draw));
    const row = (n) => <tr><td>{n}</td></tr>;
    <div>${script}
      <table class="a"><tbody>{row("top")}{each(row)}{row("end")}</tbody></table>
      <table class="b">{each(row)}</table>
      <table class="c"><tbody>{each((n) => view(() => row(n)))}</tbody></table>
      <select>{each((n) => <option>{n}</option>)}</select>
      <svg>{each((n) => <rect width={n} height="1" />)}{view(() => <circle r={numbers.value.length} />)}</svg>
    </div>`);
  const read = (root) => {
    const all = (selector, of = (node) => node.textContent) =>
      [...root.querySelectorAll(selector)].map(of).join();
    const width = (shape) => Number(shape.getAttribute("width") ?? shape.getAttribute("r"));
    const shapes = all(
      "svg > :is(rect, circle)",
      (shape) => shape instanceof SVGElement && width(shape),
    );
    return [all(".a td"), all(".b td"), all(".c td"), all("select option"), shapes];
  };
  let expected: string[];
  for (const list of [[1, 2, 3], [4], [], [5, 6]]) {
    await ask(`void (numbers.value = [${list}])`);
    expected = [["top", ...list, "end"], list, list, list, [...list, list.length]].map(String);
    await expect.poll(() => output.evaluate(read)).toEqual(expected);
  }
  if (!has("saving")) return;
  const saved = await page.evaluateHandle(
    (html) => new DOMParser().parseFromString(html, "text/html").body,
    savedHtml(await notebook.save(), -1),
  );
  expect(await saved.evaluate(read)).toEqual(expected);
});

test("blocks inside a paragraph are replaced, not repeated", async () => {
  const output = await notebook.add(`const step = signal(1);
    <div>
      {view(() => <p>a{view(() => <div>b</div>)}{step.value}</p>)}
      <p>{view(() => <>c<div>{step.value}</div></>)}</p>
      <p>{view(() => <b>d<div>{step.value}</div></b>)}</p>
    </div>`);
  await activated(output);
  await ask("void (step.value = 2)");
  await expect.poll(() => output.locator(".cellwire").textContent()).toBe("ab2c2d2");
});

test("a field keeps its focus as blocks appear around it, and a shape stays SVG as it is grouped", async () => {
  const output = await notebook.add(`const isOn = signal(false);
    const hint = view(() => isOn.value && <i>hint</i>);
    const shape = <rect id="shape" />;
    view(() => <>{hint}<input />{isOn.value && <p>on</p>}<svg>{isOn.value ? <g>{shape}</g> : shape}</svg></>)`);
  await (await activated(output)).locator("input").focus();
  await ask("void (isOn.value = true)");
  await textOf(output).toMatch(/hint\s+on/);
  expect(await output.locator("input:focus").count()).toBe(1);
  expect(await output.locator(".cellwire g").evaluate((g) => g instanceof SVGElement)).toBe(true);
});

test("a bad value shows at the element, and leaves the state alone", async () => {
  const output = await notebook.add(`
    const even = { "~standard": { version: 1, vendor: "test", validate: ({ n }) =>
      typeof n === "number" && n % 2 === 0 ? { value: { n } } : { issues: [{ path: ["n"], message: "must be even" }] } } };
    class Evens extends Component {
      n = signal(0);
      @post(even) set({ n }) { this.n.value = n; }
      render() { return <div><input name="n" hx-post={this.url("set")} /><b>{this.n.value + 1}</b></div>; }
    }
    new Evens()`);
  const enter = async (text) => {
    await output.locator("input").fill(text);
    await output.locator("input").blur();
  };
  await enter("3");
  await textOf(output.locator("input + cellwire-error")).toBe("n: must be even");
  await textOf(output.locator("b")).toBe("1");
  await enter("4");
  await textOf(output.locator("b")).toBe("5");
  expect(await output.locator("cellwire-error").count()).toBe(0);
});

test("saving stores the current HTML, keeps the focus, and never stores a password", async () => {
  const output = await notebook.add(`
    const secret = signal("first secret");
    <div>{new Counter()}{view(() => <input type="password" value={secret.value} />)}</div>`);
  expect(savedHtml(await notebook.save(), -1)).not.toContain("secret");
  await output.locator("button").click();
  await ask(`secret.value = "second secret"`);
  await textOf(output.locator("button")).toBe("Count: 1");
  const field = await output.locator("input").elementHandle();
  await field.fill("typed secret");
  const file = await notebook.save();
  expect(savedHtml(file, -1)).toContain("Count: 1");
  expect(JSON.stringify(file.cells.at(-1).outputs)).not.toContain("secret");
  expect(await field.evaluate((input) => input === document.activeElement)).toBe(true);
});

test("an anywidget module syncs traits, bytes and messages, and returns after a reload", async () => {
  const output = await notebook.add(`
    import { widget } from "cellwire/anywidget";
    const heard = [];
    const gauge = widget({ css: ".gauge { color: rgb(0, 100, 0) }", state: { level: 1, bytes: new Uint8Array([1, 2]) }, esm: \`
      export default { render({ model, el }) {
        el.innerHTML = '<button class="gauge"></button><i></i>';
        const draw = () => { el.firstChild.textContent = model.get("level") + "/" + model.get("bytes").byteLength; };
        model.on("change", draw); draw();
        model.on("msg:custom", (content, [view]) => { el.lastChild.textContent = content.say + view.getUint8(0); });
        el.firstChild.onclick = () => {
          model.set("level", model.get("level") + 1); model.set("bytes", new DataView(new Uint8Array([7, 8, 9]).buffer)); model.save_changes();
          model.send({ clicked: true }, undefined, [new Uint8Array([5]).buffer]);
        };
      } }\` });
    gauge.on("change:level", (level) => heard.push(level));
    gauge.on("msg:custom", (content, [bytes]) => gauge.send({ say: "got " }, [bytes]));
    gauge`);
  await output.locator("button").click();
  await textOf(output.locator("i")).toBe("got 5");
  expect(await ask(`[heard, [...gauge.get("bytes")]]`)).toEqual([[2], [7, 8, 9]]);
  await ask(`gauge.set("level", 9)`);
  await textOf(output.locator("button")).toBe("9/3");

  await notebook.reload();
  await notebook.reveal(-1);
  await textOf(output.locator("button")).toBe("9/3");
  const colour = await body.locator(".gauge").evaluate((node) => getComputedStyle(node).color);
  expect(colour).toBe("rgb(0, 100, 0)");
  await ask("gauge.close()");
  await expect.poll(() => output.locator("button").count()).toBe(0);
});
