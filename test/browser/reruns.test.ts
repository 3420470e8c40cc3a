import { expect, test } from "vitest";
import { COUNTER_CLASS, sharedNotebook, textOf } from "./shared.js";

const { notebook, ask } = await sharedNotebook();

const CELL = `
  class Heavy extends Counter { ballast = new Array(50_000).fill(0.5); }
  const heavy = new Heavy();
  app.use(async (c, next) => { await next(); });
  app.get("/heavy", (c) => c.text(String(heavy.ballast.length)));
  mount(new Heavy());
  effect(() => { heard.push(shared.value + heavy.count.value); });
  link(shared, new Slider());
  const gadget = widget({ esm: "export default { render() {} }", state: { n: 1 } });
  display(gadget);
  made.push(new WeakRef(heavy));
  <div>{heavy}{view(() => shared.value)}</div>`;

test("200 runs of a cell leave routes, comms, listeners and heap flat, and what is held works", async () => {
  await notebook.add(`${COUNTER_CLASS}
    import { widget } from "cellwire/anywidget";
    import { Slider } from "cellwire/controls";
    (await import("node:v8")).setFlagsFromString("--expose-gc");
    const collect = (await import("node:vm")).runInNewContext("gc");
    const shared = signal(0), heard = [], made = [];
    const measure = async () => {
      for (let pass = 0; pass < 3; pass++) { collect(); await new Promise((resolve) => setTimeout(resolve)); }
      heard.length = 0; shared.value++;
      return { routes: app.routes.length, listeners: heard.length, alive: made.filter((ref) => ref.deref()).length };
    };`);
  const shownOnly = await notebook.add("new Counter()");
  await notebook.add("const held = new Counter(); held");
  await notebook.setSource(-1, "");
  await notebook.run(-1);

  const output = await notebook.add(CELL);
  const runAgain = (times) =>
    notebook.panel.evaluate(async (_, times) => {
      for (let run = 0; run < times; run++) await jupyterapp.commands.execute("notebook:run-cell");
    }, times);
  const comms = () =>
    notebook.panel.evaluate(async ({ sessionContext }) => {
      const { content } = await sessionContext.session.kernel.requestCommInfo({});
      return Object.keys(content.comms).length;
    });
  const census = async () => ({ ...(await ask("await measure()")), comms: await comms() });
  const heap = () => ask("process.memoryUsage().heapUsed");

  const first = await census();
  expect(first).toMatchObject({ listeners: 1, alive: 1 });
  await runAgain(50);
  await expect.poll(census).toEqual(first);
  const before = await heap();
  await runAgain(150);
  await expect.poll(census).toEqual(first);
  // One run's components alone are 800 KB.
  expect(((await heap()) - before) / 150).toBeLessThan(40_000);

  for (const live of [output, shownOnly, await notebook.add("held")]) {
    await live.locator("button").click();
    await textOf(live.locator("button")).toBe("Count: 1");
  }
});
