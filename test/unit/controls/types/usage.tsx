import { interact, link, mount, signal, view } from "cellwire";
import {
  Button,
  Chart,
  Chat,
  Checkbox,
  Control,
  DatePicker,
  Download,
  Radio,
  RangeSlider,
  Row,
  Select,
  Slider,
  Table,
  Tabs,
  TagsInput,
  TextInput,
} from "cellwire/controls";
import type { Child } from "hono/jsx";

type Same<A, B> = [A, B] extends [B, A] ? (0 extends 1 & A ? false : true) : false;
const typeOf = <A,>(_value: A) => ({ is: <B,>(_same: Same<A, B>) => {} });

const slider = new Slider({ label: "Scale", onChange: (value) => value.toFixed() });
link(slider, new Slider());
slider.set({ min: 1, value: 2, format: (n) => n.toFixed() });
// @ts-expect-error
slider.value = "3";
// @ts-expect-error
new Slider({ description: "Scale" });

typeOf(new RangeSlider().value).is<readonly [number, number]>(true);
typeOf(new Checkbox({ label: "On" }).value).is<boolean>(true);
typeOf(new TextInput().value).is<string>(true);
typeOf(new DatePicker({ value: "2030-01-01" }).value).is<Date | null>(true);
typeOf(new Select({ options: ["a", "b"], value: "a" }).value).is<string>(true);
typeOf(new Select({ options: [1, 2], multiple: true }).value).is<readonly number[]>(true);
typeOf(new Select({ options: { Sine: Math.sin } }).value).is<(x: number) => number>(true);
typeOf(new Select({ options: [{ label: "One", value: 1 }] }).value).is<number>(true);
typeOf(new Select({ options: [{ id: 1 }] }).value).is<{ id: number }>(true);
typeOf(new Radio({ options: new Map([["One", 1]]) }).value).is<number>(true);
new Select<string | null>({ options: ["a"], value: null, placeholder: "Pick" });
typeOf(await new Button().nextClick()).is<number>(true);

const table = new Table({
  rows: [{ a: 1, b: "x" }],
  columns: ["b", { key: "a", format: (a, row) => a.toFixed() + row.b }],
});
typeOf(table.matches).is<readonly { a: number; b: string }[]>(true);

const ui = interact((values) => values, {
  a: [0, 9],
  b: ["x", "y"],
  c: true,
  d: slider,
  e: signal(1n),
  f: { No: 0, Yes: 1 },
  g: "",
});
typeOf(ui.result).is<
  { a: number; b: "x" | "y"; c: boolean; d: number; e: bigint; f: 0 | 1; g: string } | undefined
>(true);
typeOf(ui.controls.d).is<Slider>(true);

const picked = new Table({
  rows: async () => [{ id: slider.value }],
  select: "single",
  rowKey: "id",
});
typeOf(picked.selected).is<readonly { id: number }[]>(true);
picked.rows = () => picked.selected;
picked.set({ selected: [...picked.rows] });
new Download({ name: "a.json", data: async () => new Uint8Array(picked.selected.length) });
const chat = new Chat({
  async *reply(messages, { signal }) {
    if (!signal.aborted) yield messages.at(-1)?.content;
  },
});
chat.messages = [...chat.messages, { role: "system", content: "" }];
new TextInput({ onSubmit: (text) => chat.send(text) });
typeOf(new TagsInput().value).is<readonly string[]>(true);

class Stars extends Control<number> {
  render() {
    return <input value={this.value} {...this.bind()} />;
  }
}

const Card = ({ children }: { children: Child }) => <section>{children}</section>;
export const page = (
  <>
    {slider}
    <div>
      {slider}
      {view(() => slider.value)}
      {new Tabs({ A: new Row([ui, table]) })}
    </div>
    <Card>
      <div>{new Stars({ value: 1 })}</div>
    </Card>
  </>
);

const chart = new Chart({ spec: () => ({ data: { values: [{ weight: 1 }] }, mark: "point" }) });
export const weights: number[] = chart.selected.map(({ weight }) => weight);
link(new Slider(), chart.param<number>("cutoff"));

// A route is named in a URL and can be overridden, but is not a method for callers.
slider.url("change", { value: 1 });
table.url("search");
mount(table).url("sortBy");
// @ts-expect-error
slider.url("chnge");
// @ts-expect-error
mount(view(() => 1)).url("change");
// @ts-expect-error
table.search({ value: "a" });
// @ts-expect-error
slider.change({ value: 5 });
export class Logged extends Slider {
  change(sent: { value?: unknown }) {
    return super.change(sent);
  }
  check(value: number) {
    return this.fit(value);
  }
  render() {
    return <input hx-post={this.url("enter")} hx-get={this.url("change")} />;
  }
}
