import { display, formatters, markdown, render } from "cellwire";
import { describe, expect, onTestFinished, test } from "vitest";
import { host, JPEG, JUPYTER, outputOf, PDF, PNG, typesOf, useHost, warnings } from "./shared.js";

useHost();

const fail = (message) => () => {
  throw new Error(message);
};

describe("an object describes itself", () => {
  test("by Jupyter.display, at once or later", async () => {
    class Now {
      text = "now";
      [JUPYTER]() {
        return { "text/markdown": this.text };
      }
    }
    expect(render(new Now())).toEqual({
      "text/markdown": "now",
      "text/plain": expect.stringContaining("Now {"),
    });
    const later = { [JUPYTER]: async () => ({ "text/plain": "later", "image/png": PNG }) };
    expect((await outputOf(() => later)).data).toEqual({
      "text/plain": "later",
      "image/png": PNG.toString("base64"),
    });
  });

  test("with JSX, which is live", async () => {
    for (const value of [{ [JUPYTER]: () => <b>x</b> }, { toHTML: () => <b>x</b> }]) {
      expect((await outputOf(() => value)).data["text/html"]).toMatch(
        /^<div class="cellwire.*<b>x/,
      );
    }
  });

  test("by one method for each type", async () => {
    const value = {
      toHTML: () => "<b>x</b>",
      toMarkdown: async () => "**x**",
      toLaTeX: () => "$x$",
      toSVG: () => "<svg/>",
      toPNG: () => PNG,
      toJPEG: () => JPEG.toString("base64"),
      toPDF: () => new Uint8Array(PDF).buffer,
      toJavaScript: () => "x()",
      toJSON: () => ({ x: 1 }),
    };
    expect(await render(value)).toEqual({
      "text/html": "<b>x</b>",
      "text/markdown": "**x**",
      "text/latex": "$x$",
      "image/svg+xml": "<svg/>",
      "image/png": PNG.toString("base64"),
      "image/jpeg": JPEG.toString("base64"),
      "application/pdf": PDF.toString("base64"),
      "application/javascript": "x()",
      "text/plain": expect.any(String),
    });
    expect(render(value, { as: "json" })["application/json"]).toEqual({ x: 1 });
  });

  test("a method may decline, and one whose type is not wanted is not called", () => {
    const value = {
      [JUPYTER]: () => null,
      toHTML: () => undefined,
      toSVG: () => "s",
      toPNG: fail(""),
    };
    expect(typesOf(render(value, { exclude: "png" }))).toEqual(["image/svg+xml", "text/plain"]);
    expect(warnings()).toEqual([]);
  });

  test("but not a class, its prototype, or a proxy that has every member or throws", () => {
    class Page {
      toHTML() {
        return "x";
      }
    }
    const revoked = Proxy.revocable({}, {});
    revoked.revoke();
    const proxies = [new Proxy({}, { get: () => () => "x" }), new Proxy({}, { get: fail("no") })];
    for (const value of [Page, Page.prototype, ...proxies, revoked.proxy, [revoked.proxy]]) {
      expect(typesOf(render(value))).toEqual(["text/plain"]);
    }
    expect(warnings()).toEqual([]);
  });
});

describe("formatters", () => {
  const htmlOf = (value) => render(value)["text/html"];

  test("by class: subclasses inherit, and the nearest wins over the value's own method", () => {
    class Base {
      toHTML = () => "own";
      toMarkdown = () => "own";
    }
    class Middle extends Base {}
    class Leaf extends Middle {}
    formatters.register(Middle, "html", () => "middle");
    formatters.register(Base, "text/html", () => "base");
    expect([new Base(), new Leaf()].map(htmlOf)).toEqual(["base", "middle"]);
    expect(render(new Leaf())["text/markdown"]).toBe("own");
  });

  test("by name, before the class exists", () => {
    formatters.register("NotYet", "text/plain", ({ n }) => `n is ${n}`);
    onTestFinished(() => void formatters.unregister("NotYet", "text/plain"));
    class NotYet {
      n = 1;
    }
    expect(render(new (class extends NotYet {})())).toEqual({ "text/plain": "n is 1" });
  });

  test("by predicate, written in either way, and also for primitives", () => {
    function isPoint(value) {
      return "x" in value;
    }
    const isBig = (value) => value > 100;
    formatters.register(isPoint, "html", () => "point");
    formatters.register(isBig, "html", () => "big");
    expect([{ x: 1 }, 101, 1, null].map(htmlOf)).toEqual(["point", "big", undefined, undefined]);
    formatters.unregister(isPoint, "html");
    formatters.unregister(isBig, "html");
    expect([{ x: 1 }, 101].map(htmlOf)).toEqual([undefined, undefined]);
  });

  test("registering returns what it replaced, which undoes it", () => {
    class Thing {}
    const [first, second] = [() => "first", () => "second"];
    const nothing = formatters.register(Thing, "html", first);
    const replaced = formatters.register(Thing, "text/html", second);
    expect([nothing, replaced, htmlOf(new Thing())]).toEqual([undefined, first, "second"]);
    formatters.register(Thing, "html", replaced);
    expect(htmlOf(new Thing())).toBe("first");
    expect(formatters.register(Thing, "html", nothing)).toBe(first);
    expect(htmlOf(new Thing())).toBeUndefined();
  });

  test("without a type, it gives what is displayed instead", () => {
    class Thing {
      toHTML = () => "own";
    }
    const whole = () => markdown("instead");
    formatters.register(Thing, whole);
    expect(render(new Thing())).toEqual({ "text/markdown": "instead", "text/plain": "instead" });
    expect(formatters.unregister(Thing)).toBe(whole);
    expect(htmlOf(new Thing())).toBe("own");
  });

  test("a rich type of the user's is not hidden by a built-in table", () => {
    class Rows extends Array {}
    formatters.register(Rows, "markdown", () => "rows");
    expect(typesOf(render(Rows.of({ a: 1 })))).toEqual(["text/markdown", "text/plain"]);
  });

  test("one that throws gives one short warning, and the other types", async () => {
    class Thing {
      toMarkdown = () => "fine";
      toSVG = async () => fail("later")();
      toPNG = () => 5;
    }
    formatters.register(Thing, "html", fail(`boom\n${"detail".repeat(99)}`));
    const outputs = await host.run(() => display(new Thing()).update(new Thing()));
    expect(warnings()).toEqual([
      "[cellwire] The text/html formatter of Thing failed: Error: boom\n",
      "[cellwire] Thing.toSVG() failed: Error: later\n",
      expect.stringMatching(/Thing.toPNG\(\) failed: .*must be a string or bytes/),
    ]);
    expect(typesOf(outputs.find((o) => o.data).data)).toEqual(["text/markdown", "text/plain"]);
  });

  test("one that returns its own value is stopped", async () => {
    class Thing {}
    formatters.register(Thing, (thing) => thing);
    expect((await host.run(() => new Thing())).at(-1).data).toEqual({ "text/plain": "Thing {}" });
    expect(warnings()).toEqual([expect.stringContaining("keeps returning")]);
  });

  test.each([
    [[5, "html", String], "is for a class"],
    [[Date, "htm", String], "not a MIME type"],
    [[Date, "html", "<b>"], "is a function"],
    [[Date, "html"], "needs a formatter"],
  ])("a bad registration is refused: %#", (parameters, message) => {
    expect(() => formatters.register(...parameters)).toThrow(message);
  });
});
