import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as Plot from "@observablehq/plot";
import { app, html, image, json, latex, markdown, render, show, svg } from "cellwire";
import { parseHTML } from "linkedom";
import { describe, expect, onTestFinished, test } from "vitest";
import { scratchFolder } from "../../support/scratch.js";
import { JPEG, outputOf, PDF, PNG, typesOf, useHost } from "./shared.js";

useHost();

const BASE64 = PNG.toString("base64");

describe("content with a named type", () => {
  test.each([
    [html("<b>raw</b>"), "text/html", "<b>raw</b>"],
    [html`<b>${"<i>"}</b>${html("<hr>")}`, "text/html", "<b>&lt;i&gt;</b><hr>"],
    [[<i key="a">a</i>, html("<hr>")], "text/html", "<i>a</i><hr>"],
    [markdown("# Hi"), "text/markdown", "# Hi"],
    [markdown`\`a\`\n${2}`, "text/markdown", "`a`\n2"],
    [latex("$x$ and $y$"), "text/latex", "$x$ and $y$"],
    [latex`\frac{${1}}{2} \\[2pt] \$`, "text/latex", "$$\\frac{1}{2} \\\\[2pt] \\$$$"],
    [latex`\begin{align}x\end{align}`, "text/latex", "\\begin{align}x\\end{align}"],
    [svg("<svg/>"), "image/svg+xml", "<svg/>"],
    [svg`<svg>${"<"}</svg>`, "image/svg+xml", "<svg>&lt;</svg>"],
    [svg(<svg role="none" />), "image/svg+xml", '<svg role="none"></svg>'],
    [json({ a: [1n, new Set([2])] }), "application/json", { a: [1, [2]] }],
    [json(new Map([["big", 2n ** 64n]])), "application/json", { big: "18446744073709551616" }],
    [[markdown("a"), svg("<svg/>")], "text/plain", "[ a, [SVG image] ]"],
    [json(null), "text/plain", "null"],
    [PNG, "image/png", BASE64],
    [new Uint8Array([0, ...PNG]).subarray(1), "image/png", BASE64],
    [new Uint8Array(JPEG).buffer, "image/jpeg", JPEG.toString("base64")],
    [PDF, "application/pdf", PDF.toString("base64")],
    [image(BASE64), "image/png", BASE64],
    [image(`data:image/png;base64,${BASE64}`), "image/png", BASE64],
    [image('data:image/svg+xml,%3Csvg width="1%"/>'), "image/svg+xml", '<svg width="1%"/>'],
    [image(new Blob([PNG])), "image/png", BASE64],
    [new Blob([PNG]), "image/png", BASE64],
    [{ getContext() {}, toDataURL: () => `data:image/png;base64,${BASE64}` }, "image/png", BASE64],
  ])("%# gives its type, and plain text", async (value, type, content) => {
    expect(await render(value)).toEqual({ "text/plain": expect.any(String), [type]: content });
  });

  test("bytes that are no image stay bytes", () => {
    expect(typesOf(render(Buffer.from("BMW and other words")))).toEqual(["text/plain"]);
  });

  test("an image comes from a file, with a size and a text", async () => {
    const path = join(scratchFolder("image"), "a b.png");
    writeFileSync(path, PNG);
    expect(render(image(pathToFileURL(path)))["image/png"]).toBe(BASE64);
    expect(await outputOf(() => image(path, { width: 20, alt: "Dot" }))).toMatchObject({
      data: { "image/png": BASE64, "text/plain": "Dot" },
      metadata: { "image/png": { width: 20, alt: "Dot" } },
    });
  });

  test("an image's address and text stay inside their attributes", () => {
    expect(render(image('http://localhost/a"b', { alt: '">', height: 5 }))["text/html"]).toBe(
      '<img src="http://localhost/a&quot;b" alt="&quot;&gt;" height="5">',
    );
  });

  const cycle = [];
  cycle.push(cycle);
  const deep = Array.from({ length: 100_000 }).reduce((inner) => [inner], []);
  test.each([
    [() => markdown(5), "markdown() takes a string"],
    [() => html({}), "html() takes a string"],
    [() => json(cycle), "cannot be written as JSON: TypeError: Converting circular"],
    [() => json(deep), "nested too deeply"],
    [() => json(undefined), "cannot be written as JSON"],
    [() => image("absent.png"), 'cannot read the file "absent.png" (ENOENT)'],
    [() => image(Buffer.from("text")), "These bytes are no PNG"],
    [() => image(PNG, { width: "50%" }), "numbers of pixels"],
    [() => image(null), "image() takes bytes"],
  ])("bad input is refused: %#", (call, message) => {
    expect(call).toThrow(message);
  });
});

describe("a Response", () => {
  const answer = (body, type, status = 200) =>
    new Response(body, { status, headers: type ? { "content-type": type } : {} });

  test.each([
    [answer("<b>x</b>", "text/html; charset=UTF-8"), "text/html", "<b>x</b>"],
    [Response.json({ a: 1 }), "application/json", { a: 1 }],
    [Response.json(0), "text/plain", "0"],
    [answer("{broken", "application/json"), "text/plain", "{broken"],
    [answer("<b>x</b>", "text/plain"), "text/plain", "<b>x</b>"],
    [answer(Uint8Array.of(0xe9), "text/csv; charset=latin1"), "text/plain", "é"],
    [answer("run()", "application/javascript"), "text/plain", "run()"],
    [answer("# x", "text/markdown"), "text/markdown", "# x"],
    [answer(PNG, "image/png"), "image/png", BASE64],
    [answer("<svg />", "image/svg+xml"), "image/svg+xml", "<svg />"],
    [answer(PDF, "application/pdf"), "application/pdf", PDF.toString("base64")],
    [
      answer("abc", "audio/wav"),
      "text/html",
      '<audio controls src="data:audio/wav;base64,YWJj"></audio>',
    ],
    [answer(new Uint8Array(1500), "application/zip"), "text/plain", "[application/zip, 1.5 kB]"],
    [answer(null, undefined, 204), "text/plain", "HTTP 204 No Content"],
    [Response.redirect("http://localhost/a"), "text/plain", "HTTP 302 Found → http://localhost/a"],
    [
      answer(new ReadableStream(), "text/event-stream"),
      "text/plain",
      "HTTP 200 OK [A stream of events]",
    ],
  ])("%# displays as its type", async (response, type, content) => {
    expect(await render(response)).toEqual({ "text/plain": expect.any(String), [type]: content });
    expect(response.bodyUsed).toBe(false);
  });

  test.each([
    [answer("<b>", "text/plain", 500), /HTTP 500 Internal Server Error<\/div><pre>&lt;b&gt;/],
    [Response.json({ why: 1 }, { status: 422 }), /HTTP 422.*why: 1/],
    [answer(null, undefined, 404), /HTTP 404 Not Found/],
    [
      answer("<html><head></head><body><p>No</p></body></html>", "text/html", 403),
      /HTTP 403.*<p>No/,
    ],
  ])("%# shows its error status", async (response, pattern) => {
    const { data } = await outputOf(() => response);
    expect(data["text/html"]).toMatch(pattern);
    expect(data["text/plain"]).toContain(`HTTP ${response.status}`);
  });

  test("that has been read, or never ends, says so", async () => {
    const read = new Response("x");
    await read.text();
    expect((await render(read))["text/plain"]).toContain("has been read");
    const chunk = new Uint8Array(4_000_000);
    const endless = new ReadableStream({ pull: (stream) => stream.enqueue(chunk) });
    expect((await render(new Response(endless)))["text/plain"]).toContain("too much to display");
  });

  test("fetched from a server is shown in a sandbox, unless a route answers with it", async () => {
    const server = createServer((_, response) =>
      response.setHeader("content-type", "text/html").end("<script>run()</script>"),
    );
    await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
    onTestFinished(() => void server.close());
    const url = `http://127.0.0.1:${server.address().port}`;
    const fetched = (await outputOf(() => fetch(url))).data["text/html"];
    expect(fetched).toMatch(/^<iframe sandbox .*srcdoc="&lt;script&gt;/);
    app.get("/proxy", () => fetch(url));
    expect((await outputOf(() => show("/proxy"))).data["text/html"]).toContain("<script>run()");
  });
});

describe("charts and nodes", () => {
  const { document } = parseHTML("<!doctype html><html><body><p>Page</p></body></html>");

  test("a Plot is inline SVG and an SVG file, and with a legend it is HTML", () => {
    const marks = [Plot.dot([{ x: 1, kind: "<a>" }], { x: "x", fill: "kind" })];
    const chart = render(Plot.plot({ document, marks }));
    expect(chart["text/html"]).toMatch(/^<svg.*<circle/s);
    expect(chart["image/svg+xml"]).toMatch(
      /^<svg xmlns="http:\/\/www.w3.org\/2000\/svg".*<circle/s,
    );
    const figure = render(Plot.plot({ document, marks, color: { legend: true } }));
    expect(typesOf(figure)).toEqual(["text/html", "text/plain"]);
    expect(figure["text/html"]).toMatch(/^<figure.*&lt;a&gt;/s);
  });

  test("fragments, text nodes and documents", () => {
    const fragment = document.createDocumentFragment();
    fragment.append(document.createTextNode("<"), document.createElement("hr"));
    expect(render(fragment)["text/html"]).toBe("&lt;<hr>");
    expect(render(document)["text/html"]).toBe("<p>Page</p>");
  });

  const schema = (name) => ({ $schema: `https://vega.github.io/schema/${name}.json` });
  test.each([
    [schema("vega-lite/v4"), "vegalite.v4"],
    [schema("vega-lite/v5.2.0"), "vegalite.v5"],
    [schema("vega-lite/v6"), "vegalite.v5"],
    [schema("vega/v5"), "vega.v5"],
    [{ data: { values: [] }, mark: "bar", encoding: {} }, "vegalite.v5"],
  ])("the spec %j is %s", (spec, name) => {
    expect(render(spec)[`application/vnd.${name}+json`]).toEqual(spec);
    expect(render({ toSpec: () => spec })[`application/vnd.${name}+json`]).toEqual(spec);
  });

  test("another schema is no chart", () => {
    expect(typesOf(render({ $schema: "https://json-schema.org/schema" }))).toEqual(["text/plain"]);
  });
});
