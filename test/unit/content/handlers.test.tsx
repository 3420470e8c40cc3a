// biome-ignore-all lint/a11y: The elements are the fewest that show each case.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { app, Component, html, signal, view } from "cellwire";
import { createTestHost } from "cellwire/testing";
import { afterEach, beforeEach, expect, test } from "vitest";

let host: ReturnType<typeof createTestHost>;
beforeEach(() => {
  host = createTestHost();
});
afterEach(() => host.close());

const urlsIn = (text: string) => [...text.matchAll(/hx-post="([^"]+)"/g)].map(([, url]) => url);
const urlsOf = async (content: unknown) => urlsIn(await host.html(content));
const post = (url: string, values = {}) => host.request("POST", url, values);

setFlagsFromString("--expose-gc");
const gc = runInNewContext("gc");
async function collect() {
  await new Promise(setImmediate);
  gc();
}

test("a handler runs from an output, a template and a route's answer", async () => {
  let clicks = 0;
  const button = () => (
    <button type="button" onClick={() => clicks++}>
      Add
    </button>
  );
  app.get("/x", button);
  const outputs = [
    ...(await host.run(button)),
    ...(await host.run(() => html`<p>${button()}</p>`)),
  ].map(({ data }) => data["text/html"]);
  const urls = urlsIn(outputs.join("") + (await (await host.request("GET", "/x")).text()));
  await collect();
  for (const url of urls) expect((await post(url)).status).toBe(204);
  expect(clicks).toBe(3);
  expect(outputs[0]).toMatch(/^<div[^>]*><button /);
});

test("a render keeps its URLs, which run the newest closure, and plain fields are shown", async () => {
  class Counter extends Component {
    count = 0;
    render() {
      const { count } = this;
      return (
        <button type="button" onClick={() => (this.count = count + 1)}>
          {count}
        </button>
      );
    }
  }
  const counter = new Counter();
  const [url] = await urlsOf(counter);
  for (const count of [1, 2, 3]) {
    await post(url);
    expect(await host.html(counter)).toContain(`hx-post="${url}">${count}<`);
  }
});

test.each([
  ["without keys", () => undefined],
  ["with keys", (name) => name],
  ["with positions as keys", (_name, index) => index],
])("a late click finds its own row in a list %s", async (_name, keyOf) => {
  const names = signal(["a", "b", "c", "d", "e"]);
  const clicked: string[] = [];
  const list = view(() => (
    <ul>
      {names.value.map((name, index) => (
        <li key={keyOf(name, index)}>
          {name}{" "}
          <button type="button" onClick={() => clicked.push(name)}>
            x
          </button>
        </li>
      ))}
    </ul>
  ));
  const first = await host.html(list);
  names.value = [...names.value];
  expect(await host.html(list)).toBe(first);
  names.value = ["b", "c", "d", "e"];
  expect((await urlsOf(list)).slice(2)).toEqual(urlsIn(first).slice(3));
  names.value = ["y"];
  const [only] = await urlsOf(list);
  names.value = ["z"];
  await host.html(list);
  for (const url of [...urlsIn(first), only]) await post(url);
  expect(clicked).toEqual(["a", "b", "c", "d", "e", "y"]);
});

test("one element has several events, and each handler gets its own", async () => {
  const seen: unknown[] = [];
  const [url] = await urlsOf(
    <input
      name="n"
      onInput={({ value, valueAsNumber, values }) => seen.push(value, valueAsNumber, values)}
      onKeyDown={({ key, shiftKey }) => seen.push(key, shiftKey)}
    />,
  );
  await post(url, { n: "1.5" });
  await post(url, { "cellwire-event": '{"type":"keydown","key":"Enter","shiftKey":"?"}' });
  expect(seen).toEqual(["1.5", 1.5, { n: "1.5" }, "Enter", false]);
  expect((await post(url, { "cellwire-event": "{" })).status).toBe(400);
});

test("an error is a route's failure, and a URL that was not shown is refused", async () => {
  const fail = () => Promise.reject(new RangeError("too far"));
  const [url, other] = await urlsOf([<i onClick={fail} />, <i onClick={fail} />]);
  const response = await post(url);
  expect([response.status, response.headers.has("cellwire-failure")]).toEqual([500, true]);
  expect(await response.text()).toMatch(/^RangeError: too far/);
  expect((await post(url.replace(/[^/]+$/, other.split("/").at(-1)))).status).toBe(410);
});

test("many renders keep few closures, and a cell's handlers go when it runs again", async () => {
  const held: WeakRef<object>[] = [];
  const button = (label: number) => {
    const data = { label };
    held.push(new WeakRef(data));
    return (
      <button type="button" onClick={() => data}>
        {label}
      </button>
    );
  };
  const alive = async () => (await collect()) ?? held.filter((ref) => ref.deref()).length;
  const n = signal(0);
  await host.run(() => <p>{[button(-1), view(() => [button(n.value)])]}</p>, { id: "cell" });
  while (n.value < 300) await host.run(() => void n.value++, { id: "other" });
  expect(held.length).toBeGreaterThan(300);
  expect(await alive()).toBeLessThan(70);
  await host.run(() => {}, { id: "cell" });
  await host.run(() => {}, { id: "other" });
  await collect();
  expect(held[0].deref()).toBe(undefined);
});

test("a function as a form's action is given the form's data", async () => {
  const heard: unknown[] = [];
  const form = (
    <form
      action={(data) => heard.push(data.get("city"))}
      onSubmit={({ type }) => heard.push(type)}
    />
  );
  const text = await host.html(form);
  expect(text).toContain('hx-trigger="submit"');
  expect(text).not.toContain("action=");
  await post(urlsIn(text)[0], { city: "Oslo" });
  expect(heard).toEqual(["Oslo", "submit"]);
});

test("a function that no element would call is an error that names the fix", async () => {
  await expect(host.html(<button formAction={() => {}}>Go</button>)).rejects.toThrow(/onClick/);
  expect(() => html`<b onclick=${() => {}}></b>`).toThrow(/in JSX, with onClick/);
  expect(await host.html(<div action={() => {}} />)).toContain("Only a &lt;form&gt; takes");
});

test.each([
  [
    <p hx-vals={{ id: '"1"' }}>a</p>,
    '<p hx-vals="{&quot;id&quot;:&quot;\\&quot;1\\&quot;&quot;}">a</p>',
  ],
  [<p style={{ marginTop: "1em" }}>a</p>, '<p style="margin-top:1em">a</p>'],
  [<input defaultValue="a" defaultChecked />, '<input value="a" checked=""/>'],
  [<input readOnly={false} autoFocus={false} />, "<input/>"],
  [<textarea value="<a>" />, "<textarea>&lt;a&gt;</textarea>"],
  [<textarea defaultValue="a" />, "<textarea>a</textarea>"],
])("an attribute that HTML lacks is written as HTML has it: %#", async (element, expected) => {
  expect(await host.html(element)).toBe(expected);
});

test.each([
  [() => <p ref={{ current: null }}>a</p>, /<p ref>.*swap\(\)/],
  [() => <canvas ref={() => {}} />, /<canvas ref>.*widget\(\)/],
  [() => <select value="b" />, /<select value>.*selected/],
])("an attribute that can have no effect gives a warning: %#", async (cell, advice) => {
  const outputs = await host.run(cell);
  expect(outputs.find(({ type }) => type === "stream").text).toMatch(advice);
  expect(outputs.some(({ data }) => data?.["text/html"])).toBe(true);
});

test("a signal in a style object is followed", async () => {
  const width = signal(10);
  const [{ data }] = await host.run(() => <p style={{ width }}>a</p>);
  expect(data["text/html"]).toContain("width:10px");
  width.value = 20;
  await host.run(() => {});
  expect(host.outputs.at(-1).data["text/html"]).toContain("width:20px");
});
