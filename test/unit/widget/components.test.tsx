import {
  batch,
  Component,
  computed,
  display,
  effect,
  get,
  link,
  markdown,
  post,
  signal,
  untracked,
  view,
} from "cellwire";
import { Slider } from "cellwire/controls";
import { createTestHost } from "cellwire/testing";
import { afterEach, beforeEach, expect, test } from "vitest";

let host: ReturnType<typeof createTestHost>;
beforeEach(() => {
  host = createTestHost();
});
afterEach(() => host.close());

class Counter extends Component {
  count = signal(0);
  @post() increment() {
    this.count.value++;
  }
  @get("/echo/:word") echo({ word }) {
    return word;
  }
  render() {
    return <p>Count: {this.count.value}</p>;
  }
}

test("each instance answers its own routes", async () => {
  const [a, b] = [new Counter(), new Counter()];
  await host.request("POST", a.url("increment"));
  expect(await host.html([a, b])).toMatch(/Count: 1.*Count: 0/);
});

test.each(["a/b", "100%", "%2F", "%25", "é ü"])("the parameter %s arrives whole", async (word) => {
  const response = await host.request("GET", new Counter().url("echo", { word }));
  expect(await response.text()).toBe(word);
});

test("a string that render returns stays text", async () => {
  expect(await host.html(view(() => "<b>"))).toContain("&lt;b&gt;");
});

test("a render may correct a signal that it reads, however often", async () => {
  const level = signal(0);
  const clamped = view(() => {
    if (level.value > 9) level.value = 9;
    return <p>{level.value}</p>;
  });
  for (let turn = 0; turn < 150; turn++) {
    level.value = 10 + turn;
    expect(await host.html(clamped)).toContain(">9</p>");
  }
});

test("text that mentions an attribute does not make an output wait for a kernel", async () => {
  const [text, button] = await host.run(() => {
    display(<p>{'write hx-get="/x"'}</p>);
    return <p hx-get="/x" />;
  });
  expect(text.data["text/html"]).not.toContain("Inactive");
  expect(button.data["text/html"]).toContain("Inactive");
});

test("a view that takes no input is saved without a notice", async () => {
  const [output] = await host.run(() => view(() => <progress value="1" />));
  expect(output.data["text/html"]).toContain("<progress");
  expect(output.data["text/html"]).not.toContain("Inactive");
});

test("with no browser, a view of several rows is replaced whole", async () => {
  const rows = signal([1, 2]);
  await host.run(() => (
    <table>
      {view(() =>
        rows.value.map((n) => (
          <tr>
            <td>{n}</td>
          </tr>
        )),
      )}
    </table>
  ));
  await host.run(() => {
    rows.value = [3];
  });
  expect(host.outputs.at(-1).data["text/html"].match(/<td>\d/g)).toEqual(["<td>3"]);
});

test("a component as a tag, or without render, is an error that says so", async () => {
  class Bare extends Component {}
  expect(() => String(<Bare />)).toThrow("Write {new Bare(…)} instead");
  expect(await host.html(new Bare())).toContain("Bare has no render() method");
});

test("a value that is not markup is shown as a cell would show it", async () => {
  expect(await host.html(view(() => [{ name: "<Ada>" }]))).toMatch(/<table.*&lt;Ada&gt;/s);
  expect(await host.html(view(async () => new Set([1])))).toContain("Set(1) { 1 }");
  expect(await host.html(view(() => markdown("**bold**")))).toContain("<strong>bold<");
  expect(await host.html(view(() => signal("<b>")))).toContain(">&lt;b&gt;</span>");
});

test("a component that contains itself is an error, not a loop", async () => {
  const loop = view(() => <div>{loop}</div>);
  expect(await host.html(loop)).toContain("cannot contain itself");
});

test("with no browser, an output is brought up to date after each cell", async () => {
  const counter = new Counter();
  const [shown] = await host.run(() => <div>{view(async () => counter)}</div>);
  const [update] = await host.run(() => void counter.count.value++);
  expect(update).toMatchObject({
    type: "update_display_data",
    displayId: shown.displayId,
    data: { "text/plain": "Count: 1" },
  });
  expect(await host.run(() => {})).toEqual([]);
});

test("a link works both ways until it is undone", () => {
  const [a, b] = [signal(1), signal(0)];
  const unlink = link(a, b);
  expect(b.value).toBe(1);
  b.value = 2;
  expect(a.value).toBe(2);
  unlink();
  a.value = 3;
  expect(b.value).toBe(2);
});

test("a one-way link leaves its source alone, and a rounding transform does not echo", () => {
  const [source, follower, rounded] = [signal(1), signal(0), signal(0)];
  link(source, follower, { oneWay: true });
  link(source, rounded, { transform: Math.round, inverse: (n) => n });
  follower.value = 9;
  expect(source.value).toBe(1);
  source.value = 2.4;
  expect([source.value, follower.value, rounded.value]).toEqual([2.4, 2.4, 2]);
  rounded.value = 5;
  expect(source.value).toBe(5);
});

test("an effect on a signal from outside its cell is not stacked when its cell runs again", async () => {
  const count = signal(1);
  const double = computed(() => count.value * 2);
  const seen = [];
  for (const run of ["a", "b"]) {
    await host.run(() => void effect(() => seen.push(run + double.value)), { id: "watcher" });
  }
  count.value = 2;
  expect(seen).toEqual(["a2", "b2", "b4"]);
});

test("batch runs effects and links once, after its last change, and views follow", async () => {
  const [width, copy, height] = [signal(1), signal(0), new Slider({ value: 1 })];
  const area = computed(() => width.value * height.value);
  const shown = view(() => `${area.value} ${copy.value}`);
  const seen = [];
  effect(() => seen.push(area.value));
  link(width, copy);
  expect(await host.html(shown)).toContain("1 1");
  const inside = batch(() => {
    width.value = 4;
    height.value = 3;
    return [area.value, copy.value];
  });
  expect(inside).toEqual([12, 1]);
  expect(seen).toEqual([1, 12]);
  expect(await host.html(shown)).toContain("12 4");
});

test("a view follows what it reads inside batch, and not what it reads inside untracked", async () => {
  const [followed, ignored] = [signal("a"), new Slider({ value: 1 })];
  const seen = [];
  const read = () => {
    seen.push(batch(() => followed.value) + untracked(() => ignored.value));
    return seen.at(-1);
  };
  const views = [view(read), view(() => Promise.resolve().then(read))];
  effect(read);
  expect(await host.html(views)).toMatch(/>a1<.*>a1</);
  ignored.value = 2;
  expect(await host.html(views)).toMatch(/>a1<.*>a1</);
  followed.value = "b";
  await expect.poll(() => host.html(views)).toMatch(/>b2<.*>b2</);
  expect(seen).toEqual(["a1", "a1", "a1", "b2", "b2", "b2"]);
});
