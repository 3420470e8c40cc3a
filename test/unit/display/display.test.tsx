import {
  clearOutput,
  configure,
  display,
  html,
  image,
  json,
  markdown,
  render,
  swap,
  updateDisplay,
} from "cellwire";
import { cells } from "cellwire/notebook";
import { describe, expect, test } from "vitest";
import { deferred, host, JUPYTER, outputOf, PDF, PNG, typesOf, useHost } from "./shared.js";

useHost();

const summary = (outputs) => outputs.map((o) => [o.type, o.displayId, o.data["text/plain"]]);
const shown = (id) => cells.get(id).outputs.map((output) => output.data["text/plain"]);
const rich = {
  [JUPYTER]: () => ({ "text/html": "<b>x</b>", "text/markdown": "**x**", "image/png": PNG }),
};

describe("handles", () => {
  test("display adds a view, and update and updateDisplay add none", async () => {
    const outputs = await host.run(() => {
      const handle = display(1, { id: "n" });
      expect(handle.id).toBe("n");
      handle.update(2);
      handle.display(3);
      updateDisplay("n", 4);
      updateDisplay(handle, 5);
      return handle;
    });
    expect(summary(outputs)).toEqual([
      ["display_data", "n", "1"],
      ["update_display_data", "n", "2"],
      ["display_data", "n", "3"],
      ["update_display_data", "n", "4"],
      ["update_display_data", "n", "5"],
    ]);
  });

  test("each display without a name gets its own id", () => {
    expect(display(1).id).not.toBe(display(1).id);
  });

  test("an update may change the type, even of a display that asked for one", async () => {
    const outputs = await host.run(() => {
      const handle = display("*a*", { as: "markdown" });
      handle.update("*b*");
      handle.update(image(PNG));
      handle.update("<i>c</i>", { as: "html" });
    });
    expect(outputs.map(({ data }) => typesOf(data))).toEqual([
      ["text/markdown", "text/plain"],
      ["text/markdown", "text/plain"],
      ["image/png", "text/plain"],
      ["text/html", "text/plain"],
    ]);
  });

  test("a raw display takes bundles and values as updates", async () => {
    const outputs = await host.run(() => {
      const handle = display({ "text/plain": "a" }, { raw: true });
      handle.update({ "text/plain": "b" });
      handle.update({ c: 1 });
    });
    expect(outputs.map(({ data }) => data["text/plain"])).toEqual(["a", "b", "{ c: 1 }"]);
  });

  test("an output keeps the value as it was, and its place while another renders", async () => {
    const outputs = await host.run(() => {
      const Late = async () => <p>late</p>;
      const data = { n: 1 };
      display(<Late />);
      display(data, { as: "json" });
      data.n = 2;
    });
    expect(outputs[0].data["text/plain"]).toBe("late");
    expect(outputs[1].data["application/json"]).toEqual({ n: 1 });
  });

  test("a slow update is dropped when a later one from elsewhere has been sent", async () => {
    const slow = deferred();
    await host.run(() => display(0, { id: "n" }), { id: "a" });
    const running = host.run(() => updateDisplay("n", slow.promise));
    const later = host.run(() => {
      updateDisplay("n", 2);
      slow.resolve(1);
    });
    await Promise.all([running, later]);
    expect(shown("a")).toEqual(["2"]);
  });
});

describe("choosing types", () => {
  test("render publishes nothing, and is synchronous unless the value is not", async () => {
    expect(render(42)).toEqual({ "text/plain": "42" });
    expect(render(<b>x</b>)).toEqual({ "text/html": "<b>x</b>", "text/plain": "x" });
    const Late = async () => <b>late</b>;
    expect((await render(<Late />))["text/html"]).toBe("<b>late</b>");
    expect((await render(html`<i>${Promise.resolve("<")}</i>`))["text/html"]).toBe("<i>&lt;</i>");
    expect(host.outputs).toEqual([]);
  });

  test("render needs no kernel", () => {
    host.close();
    expect(render(markdown("x"))["text/markdown"]).toBe("x");
    expect(() => display(1)).toThrow("No kernel is running");
  });

  test.each([
    [{ as: "text/html" }, ["text/html"]],
    [{ as: ["markdown", "application/pdf", "json"], exclude: "json" }, ["text/markdown"]],
    [{ as: "image/*" }, ["image/png"]],
    [{ as: "latex" }, []],
    [{ include: ["image/png", "text/latex"] }, ["image/png"]],
    [{ exclude: ["text/html", "text/plain"] }, ["image/png", "text/markdown"]],
    [{ include: "text/*", exclude: "html" }, ["text/markdown"]],
  ])("%j keeps %j, and text/plain", async (options, types) => {
    expect(typesOf(render(rich, options))).toEqual([...types, "text/plain"]);
    const output = await outputOf(() => display(rich, options));
    expect(typesOf(output.data)).toEqual([...types, "text/plain"]);
  });

  test("as turns a string into a text type and data into JSON, and include does not", () => {
    expect(render("f()", { as: "javascript" })["application/javascript"]).toBe("f()");
    expect(render([1], { as: "json" })["application/json"]).toEqual([1]);
    expect(typesOf(render("<b>", { include: "html" }))).toEqual(["text/plain"]);
    expect(typesOf(render("text", { as: "png" }))).toEqual(["text/plain"]);
    expect(typesOf(render(() => 1, { as: ["json", "html"] }))).toEqual(["text/plain"]);
  });

  test("a raw bundle has its bytes encoded and its lines joined, and gains plain text", async () => {
    const bundle = { "text/html": ["<b>a\n", "b</b>"], "image/png": PNG };
    expect((await outputOf(() => display(bundle, { raw: true }))).data).toEqual({
      "text/html": "<b>a\nb</b>",
      "image/png": PNG.toString("base64"),
      "text/plain": "a b",
    });
  });

  test("a raw bundle of custom types alone stays as it is, even under autoId", async () => {
    const bundle = { "application/x.data+json": { a: null } };
    configure({ autoId: true });
    expect((await outputOf(() => display(bundle, { raw: true }))).data).toEqual(bundle);
  });

  test("metadata joins the value's own, and stays for updates", async () => {
    const outputs = await host.run(() =>
      display(image(PNG, { width: 9 }), { metadata: { mine: 1 } }).update(0),
    );
    expect(outputs.map((output) => output.metadata)).toEqual([
      { "image/png": { width: 9 }, mine: 1 },
      { mine: 1 },
    ]);
  });
});

test("a timer is no result worth showing", async () => {
  expect(await host.run(() => setTimeout(() => {}))).toEqual([]);
  expect(await host.run(() => setImmediate(() => {}))).toEqual([]);
});

test("clearOutput clears at once, or waits", async () => {
  const outputs = await host.run(() => {
    clearOutput();
    clearOutput({ wait: true });
  });
  expect(outputs).toEqual([
    { type: "clear_output", wait: false },
    { type: "clear_output", wait: true },
  ]);
});

test.each([
  [() => display(1, 2), "display() takes its options as an object"],
  [() => display(1, { display_id: "a" }), 'display() has no option "display_id"'],
  [() => display(1, { id: "" }), "A display's id is a string"],
  [() => updateDisplay(undefined, 1), "A display's id is a string"],
  [() => display(1, { as: "htm" }), '"htm" is not a MIME type'],
  [() => render(1, { exclude: [5] }), "A value of type number is not a MIME type"],
  [
    () => display({ html: "x" }, { raw: true }),
    "With raw: true, the value is an object whose keys",
  ],
  [() => display({ "text/html": 5 }, { raw: true }), "The content of text/html must be a string"],
  [() => display(1, { metadata: [] }), "A display's metadata is a plain object"],
  [() => clearOutput(true), "clearOutput() takes its options as an object"],
])("bad input is refused: %#", (call, message) => {
  expect(call).toThrow(`[cellwire] ${message}`);
  expect(host.outputs).toEqual([]);
});

describe("autoId", () => {
  const isLive = (output) => !!output.data["text/html"]?.includes(`"${output.displayId}"`);

  test("a result gets an id and a root in the page, and its text stays text", async () => {
    expect((await outputOf(() => 1)).displayId).toBeUndefined();
    configure({ autoId: true });
    const output = await outputOf(() => "<b>");
    expect([output.type, isLive(output)]).toEqual(["execute_result", true]);
    expect(output.data["text/html"]).not.toContain("<b>");
    expect((await outputOf(() => markdown("x"))).displayId).toBeTypeOf("string");
  });

  test("one display can opt out, or in", async () => {
    expect(isLive(await outputOf(() => display(1, { autoId: true })))).toBe(true);
    configure({ autoId: true });
    const outputs = await host.run(() => display(1, { autoId: false }).update(2));
    expect(outputs.map(({ data }) => data)).toEqual([{ "text/plain": "1" }, { "text/plain": "2" }]);
  });

  test("a block's setting holds for what it displayed, however late, and for nothing else", async () => {
    const outputs = await host.run(async () => {
      const handle = configure({ autoId: true }, () => {
        display(1, { id: "named" });
        return display(Promise.resolve(2));
      });
      handle.update(3);
      updateDisplay("named", 4);
      display(5);
    });
    expect(outputs.map(isLive)).toEqual([true, true, true, true, false]);
  });

  test("a swap on what is not HTML is an update, also while that is still rendering", async () => {
    configure({ autoId: true });
    const code = async () => {
      const title = display(Promise.resolve(markdown("# A")));
      await swap(title, "<p>b\n\nc</p>", { style: "afterbegin" });
      await swap(title, "ignored", { style: "none" });
      await swap(display(json({ a: 1 })), <b>new</b>);
      await swap(display(image(PNG)), "ignored", { style: "delete" });
    };
    await host.run(code, { id: "a" });
    const [added, replaced, deleted] = cells.get("a").outputs.map(({ data }) => data);
    expect(added["text/markdown"]).toMatch(/^<div[^>]*><p>b&#10;\nc<\/p><\/div>\n\n# A$/);
    expect(replaced["text/html"]).toMatch(/^<div[^>]*><b>new<\/b><\/div>$/);
    expect(deleted["text/html"]).toMatch(/^<div[^>]*><\/div>$/);
  });

  test("adding to a PDF is refused, and leaves it as it is", async () => {
    configure({ autoId: true });
    const adding = host.run(() => swap(display(PDF), "x", { style: "beforeend" }));
    await expect(adding).rejects.toThrow("cannot add to a display of application/pdf");
    expect(host.outputs.map(({ type }) => type)).toEqual(["display_data", "error"]);
  });
});
