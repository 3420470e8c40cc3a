// biome-ignore-all lint/complexity/noUselessFragments: Hono's own drops a lone 0.
// biome-ignore-all lint/a11y: The elements are the fewest that show each case.
import { app, get, html, image, json, latex, markdown, mount, signal, svg, view } from "cellwire";
import { Accordion, Output, Row, Slider, Tabs } from "cellwire/controls";
import { createTestHost } from "cellwire/testing";
import { html as honoHtml } from "hono/html";
import {
  Children,
  cloneElement,
  createContext,
  createElement,
  ErrorBoundary,
  Fragment,
  memo,
  Suspense,
  useContext,
} from "hono/jsx";
import { parseHTML } from "linkedom";
import { afterEach, beforeEach, describe, expect, test } from "vitest";

let host: ReturnType<typeof createTestHost>;
beforeEach(() => {
  host = createTestHost();
});
afterEach(() => host.close());

const PNG = Buffer.from("89504e470d0a1a0a0000", "hex");
const { document } = parseHTML("<html></html>");
const answer = async (path = "/x") => (await host.request("GET", path)).text();

function outputOf(value: unknown) {
  const output = new Output();
  output.append(value);
  return output;
}

const VALUES: [string, () => unknown, RegExp][] = [
  ["Markdown", () => markdown("**a**"), /<strong>a<\/strong>/],
  ["LaTeX", () => latex("x^2"), /<math.*<msup>/],
  ["an image", () => image(PNG, { width: 9 }), /<img src="data:image\/png;base64,iVBO.*width="9"/],
  ["an image that waits", () => image(new Blob([PNG])), /<img src="data:image\/png/],
  ["an SVG", () => svg("<svg></svg>"), /<img src="data:image\/svg\+xml/],
  ["records", () => [{ name: "<Ada>" }, { name: "Bo" }], /<table.*&lt;Ada&gt;/s],
  ["toHTML", () => ({ toHTML: () => "<u>own</u>" }), /<u>own<\/u>/],
  ["a DOM node", () => document.createElement("hr"), /<hr>/],
  ["JSON", () => json({ a: 1 }), /data-cellwire-bundle=.*application\/json/],
  ["a signal", () => signal(markdown("*s*")), /<em>s<\/em>/],
  ["a promise", async () => [markdown("*a*"), markdown("*b*")], /a<\/em>[^,]*<em>b/],
  ["a list", () => [{ toHTML: () => "<u>1</u>" }, { toHTML: () => "<u>2</u>" }], /<u>1<.*<u>2</],
];

const PLACES: Record<string, (value: unknown) => Promise<string>> = {
  JSX: (value) => host.html(<div>{value}</div>),
  "Hono's own JSX": (value) => host.html(createElement("div", {}, createElement("b", {}, value))),
  "a component's result": (value) => host.html(createElement(() => value, {})),
  Suspense: (value) => host.html(<Suspense fallback="…">{value}</Suspense>),
  html: (value) => host.html(html`<div>${value}</div>`),
  "a view": (value) => host.html(view(() => value)),
  Row: (value) => host.html(new Row([value])),
  Tabs: (value) => host.html(new Tabs({ A: value })),
  Accordion: (value) => host.html(new Accordion({ A: value })),
  "c.html": (value) => app.get("/x", (c) => c.html(value)) && answer(),
  "a route": (value) => app.get("/x", () => value) && answer(),
  "a provider": (value) => {
    class Provider {
      @get() it() {
        return value;
      }
    }
    return answer(mount(new Provider()).url("it"));
  },
};

describe.each(Object.entries(PLACES))("in %s", (_place, draw) => {
  test.each(VALUES)("%s is drawn", async (_name, make, expected) => {
    expect(await draw(make())).toMatch(expected);
  });
});

test("an Output draws Markdown and LaTeX as plain HTML", async () => {
  const output = new Output();
  await host.run(() => output.append(markdown("**a** $x$")));
  expect(await host.html(output)).toMatch(/<strong>a<\/strong> <math alttext="x">/);
});

test("Hono's own html draws the values that Cellwire makes", async () => {
  const drawn =
    await honoHtml`<div>${markdown("**a**")}${image(new Blob([PNG]))}${signal("<")}</div>`;
  expect(`${drawn}`).toMatch(/<strong>a<\/strong>.*<img src="data:image\/png[^>]*>&lt;<\/div>/);
});

test("text stays text, and a value with a text of its own keeps it", async () => {
  const url = new URL("https://example.org/?a=1&b=2");
  expect(`${html`<a href="${url}">${url}</a>`}`).toBe(`${honoHtml`<a href="${url}">${url}</a>`}`);
  expect(`${<p>{[10n, "<", null, false, 0, <Fragment>{0}</Fragment>]}</p>}`).toBe(
    "<p>10&lt;00</p>",
  );
  expect(`${<div>{{ a: "<" }}</div>}`).toMatch(/^<div><pre>\{ a: .*&lt;.* \}<\/pre><\/div>$/);
  const siblings = (
    <div>
      {{ a: 1 }}
      {{ a: 2 }}
    </div>
  );
  expect(`${siblings}`).not.toContain("<table");
});

test("what cannot be drawn is an error that names it", async () => {
  function total() {}
  const loop: unknown[] = [];
  loop.push(loop);
  expect(() => `${<p>{total}</p>}`).toThrow(/total.* cannot be drawn in <p>\. Call it/);
  expect(() => html`<p>${Symbol("s")}</p>`).toThrow(/Symbol\(s\) cannot be drawn/);
  expect(() => html`<p title="${{ a: 1 }}">`).toThrow(/a: 1 .* cannot stand in an attribute/);
  expect(() => `${<textarea>{{ a: 1 }}</textarea>}`).toThrow(/cannot stand in <textarea>/);
  expect(() => `${<p>{loop}</p>}`).toThrow(/contains itself/);
  expect(await host.html(new Row([Slider]))).toMatch(/Slider.* cannot be drawn.*with new/);
});

test("data stays JSON, and records do for code that fetches them", async () => {
  app.get("/object", () => ({ a: "<" })).get("/records", () => [{ a: 1 }]);
  app.get(
    "/instance",
    () =>
      new (class {
        a = [1];
      })(),
  );
  expect(await answer("/object")).toBe('{"a":"\\u003c"}');
  expect(await answer("/instance")).toBe('{"a":[1]}');
  expect(await (await app.request("/records")).json()).toEqual([{ a: 1 }]);
});

test("a string is HTML to c.html, and text as an answer", async () => {
  app.get("/html", (c) => c.html(Promise.resolve("<b>"), 201)).get("/text", () => "<b>");
  const response = await host.request("GET", "/html");
  expect([response.status, await response.text()]).toEqual([201, "<b>"]);
  expect(await answer("/text")).toBe("&lt;b&gt;");
});

test.each([
  ["a child", (s) => <p>{s}</p>, /<p><span[^>]*>new<\/span><\/p>/],
  ["an attribute", (s) => <input value={s} />, /<input data-[^>]* value="new"/],
  ["a textarea's text", (s) => <textarea>{s}</textarea>, />new<\/textarea>/],
  ["an SVG's text", (s) => <text>{s}</text>, /<text[^>]*>new<\/text>/],
  ["a template's child", (s) => html`<p>${s}</p>`, /<p><span[^>]*>new</],
  ["a template's attribute", (s) => html`<input value="${s}">`, /<input value="new">/],
  ["an Output's item", (s) => outputOf(s), />new<\/span>/],
  ["a template in a layout", (s) => new Row([html`<p>${s}</p>`]), /<p><span[^>]*>new</],
])("a signal is followed as %s", async (_name, make, expected) => {
  const text = signal("old");
  await host.run(() => make(text));
  const [update] = await host.run(() => {
    text.value = "new";
  });
  expect(update?.data["text/html"]).toMatch(expected);
});

test("Hono's contexts, boundaries and helpers work as they do with its own runtime", async () => {
  const Theme = createContext("light");
  const Name = memo(() => <i>{useContext(Theme)}</i>);
  const Late = async () => (await Promise.resolve()) ?? <Name />;
  const Fails = () => {
    throw new Error("no");
  };
  const First = ({ children }) => cloneElement(Children.toArray(children)[0], { id: "first" });
  const Call = ({ children }) => children(2);
  const page = (
    <Theme.Provider value="dark">
      <Suspense fallback={<p>…</p>}>
        <Late />
      </Suspense>
      <ErrorBoundary fallback={<b>caught</b>}>
        <Fails />
      </ErrorBoundary>
      <First>
        <u>{10n}</u>
        <s />
      </First>
      <Call>{(n) => n * 2}</Call>
      <svg role="img" strokeWidth={1}>
        <title>t</title>
      </svg>
      <hr {...{ id: "spread" }} key="after" />
    </Theme.Provider>
  );
  expect(await host.html(page)).toBe(
    '<i>dark</i><b>caught</b><u id="first">10</u>4' +
      '<svg role="img" stroke-width="1"><title>t</title></svg><hr id="spread"/>',
  );
});
