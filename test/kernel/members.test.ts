import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { checkout } from "../support/scratch.js";
import { jsonOf, run, sharedKernel } from "./fixture.js";

const kernel = sharedKernel();

const COMPONENT = "render toString url";
const SETTINGS = `${COMPONENT} class hidden set style tooltip`;
const CONTROL = `${SETTINGS} changes disabled label nextChange onChange value`;
const TRACK = `${CONTROL} base continuous format max min readout scale step`;
const TEXT = `${CONTROL} continuous onSubmit placeholder`;
const CHOICE = `${CONTROL} format options`;
const LAYOUT = `${SETTINGS} align children gap`;

/** An expression, all that its value offers, and the page that describes it. */
const VALUES: [string, string, string?][] = [
  ["new ui.Accordion()", `${CONTROL} panels`],
  ["new ui.Button()", `${CONTROL} click clicks nextClick onClick variant`],
  ["new ui.Chart({ spec: {} })", `${SETTINGS} param selected selectedBy spec`, "charts"],
  [
    'new ui.Chat({ reply: () => "" })',
    `${SETTINGS} disabled label messages placeholder reply replying send stop`,
    "chat",
  ],
  ["new ui.Checkbox()", CONTROL],
  ["new ui.ColorPicker()", CONTROL],
  ["new ui.Column()", LAYOUT],
  ["new ui.Combobox()", `${TEXT} options strict`],
  ["new (class extends ui.Control<number> { render() {} })()", CONTROL],
  ["new ui.DatePicker()", `${CONTROL} max min time`],
  ['new ui.Download({ data: "" })', `${SETTINGS} data disabled label name variant`],
  ["new ui.FileUpload()", `${CONTROL} accept multiple`],
  ["new ui.Grid()", `${LAYOUT} columns`],
  ["new ui.Label()", CONTROL],
  ["new ui.NumberInput()", `${CONTROL} continuous integer max min step`],
  ["new ui.Output()", `${SETTINGS} append capture clear`],
  ["new ui.Password()", TEXT],
  ["new ui.Play()", `${TRACK} interval playing repeat vertical`],
  ["new ui.Progress()", `${CONTROL} format indeterminate max min readout variant`],
  ["new ui.Radio()", `${CHOICE} layout`],
  ["new ui.RangeSlider()", TRACK],
  ["new ui.Row()", `${LAYOUT} justify`],
  ["new ui.Select()", `${CHOICE} multiple placeholder rows`],
  ["new ui.SelectSlider()", `${CHOICE} continuous`],
  ["new ui.Slider()", `${TRACK} vertical`],
  [
    "new ui.Table()",
    `${SETTINGS} columns disabled download filter label matches page pageSize rowKey rows searchable select selected sort toCSV`,
    "table",
  ],
  ["new ui.Tabs()", `${CONTROL} panels`],
  ["new ui.TagsInput()", `${CONTROL} options placeholder strict`],
  ["new ui.TextArea()", `${TEXT} rows`],
  ["new ui.TextInput()", `${TEXT} type`],
  ["new ui.Toggle()", CONTROL],
  ["cw.interact(() => {}, {})", `${COMPONENT} button controls output result`],
  ["cw.view(() => 1)", COMPONENT, "components"],
  ["cw.signal(1)", "peek value", "components"],
  ["cw.computed(() => 1)", "peek value", "components"],
  ['cw.markdown("")', "toString", "content"],
  ["explore(1)", COMPONENT, "repr"],
  ["repr(1)", "page toString", "repr"],
  [
    "new Logger()",
    "captureConsole clear close debug error hidden info level lines paused toString traffic warn write",
    "log",
  ],
  [
    'widget({ esm: "export default {}" })',
    `${COMPONENT} close get on send set signal toJSON`,
    "widgets",
  ],
];

async function offered(code: string): Promise<string[]> {
  const { matches } = await kernel.request("complete_request", { code, cursor_pos: code.length });
  return matches.toSorted();
}

/** The words in a page's code spans. Examples do not count as a description. */
function described(page: string): string[] {
  const text = readFileSync(join(checkout, "docs", `${page}.md`), "utf8");
  const spans = text.replace(/^```.*?^```/gms, "").match(/`[^`\n]+`/g) ?? [];
  return spans.flatMap((span) => span.match(/\w+/g) ?? []);
}

beforeAll(async () => {
  await run(
    kernel,
    `import * as cw from "cellwire";
    import * as ui from "cellwire/controls";
    import { widget } from "cellwire/anywidget";
    import { Logger } from "cellwire/log";
    import { explore, repr } from "cellwire/repr";
    ${VALUES.map(([code], at) => `const typed${at} = ${code}, live${at}: any = typed${at};`).join("\n")}`,
  );
  // No live value fits this, so the reply waits until the language service has started.
  await offered("new ui.Slider().");
});

test("every class of cellwire/controls is in the list", async () => {
  const listed = VALUES.flatMap(([code]) => /\bui\.(\w+)/.exec(code)?.[1] ?? []);
  expect(listed.toSorted()).toEqual(await jsonOf(kernel, "Object.keys(ui).sort()"));
});

test.each(VALUES.map(([code, members, page], at) => ({ code, members, page, at })))(
  "$code offers what the manual describes, from types and from its live value",
  async ({ members, page = "controls", at }) => {
    const expected = members.split(" ").sort();
    expect(await offered(`typed${at}.`)).toEqual(expected);
    expect(await offered(`live${at}.`)).toEqual(expected);

    const inherited = members.startsWith(SETTINGS) ? described("controls") : [];
    const manual = [...described(page), ...described("components"), ...inherited];
    expect(expected.filter((name) => !manual.includes(name))).toEqual([]);
  },
);

test("a prefix that only plumbing has completes to nothing", async () => {
  await run(
    kernel,
    "const table = new ui.Table(), loose: any = table, { Slider } = ui, { app } = cw",
  );
  expect(await offered("table.sortB")).toEqual([]);
  expect(await offered('loose["sortB')).toEqual([]);
  expect(await offered("Slider.rul")).toEqual([]);
  expect(await offered("app._")).toEqual([]);
  expect(await offered("table.sea")).toEqual(["searchable"]);
});

test("a subclass's own members are offered, even under a name that another control hides", async () => {
  await run(kernel, "const own: any = new (class extends ui.Slider { search() {} })()");
  expect(await offered("own.sea")).toEqual(["search"]);
});
