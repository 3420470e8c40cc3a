import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { activated, sharedNotebook, textOf } from "./shared.js";

const { lab, notebook, ask } = await sharedNotebook();

test.each(["before the bridge is up", "over the bridge"])(
  "lines show from a loop that never yields, %s",
  async (name) => {
    await notebook.append(
      `import { existsSync } from "node:fs";
      import { Logger } from "cellwire/log";
      const busy = new Logger();
      display(busy);
      for (let n = 1; !existsSync("${name}"); n++) {
        busy.info("line", n);
        for (const end = Date.now() + 20; Date.now() < end; );
      }`,
    );
    await notebook.start(-1);
    // Past several blocks, and more draws than the link has room for without an acknowledgement.
    await textOf(notebook.output(-1)).toContain("line 220");
    writeFileSync(join(lab.root, name), "");
    await activated(notebook.output(-1));
  },
);

test("the panel shows kernel, browser and bridge messages, and its buttons work", async () => {
  const panel = await notebook.add(`
    import { Logger } from "cellwire/log";
    const log = new Logger({ traffic: true });
    log.info("from the kernel");
    log`);
  const lines = panel.getByRole("log");
  const press = (name) => panel.getByRole("button", { name }).click();
  const other = await notebook.add(`<button hx-get="/absent"
    onclick="this.dispatchEvent(new CustomEvent('cellwire:log', { detail: { level: 'warn', message: 'clicked' } }))">Ask</button>`);
  await (await activated(other)).locator("button").click();
  await textOf(lines).toMatch(
    /warn +\[browser\] clicked.*→ #1 GET \/absent.*← #1 404.*error \[browser\] No route/s,
  );

  await ask("log.traffic = false");
  await press("Pause");
  await panel.getByText("Resume").waitFor();
  await ask(`log.info("meanwhile")`);
  await press("Hide");
  await lines.waitFor({ state: "detached" });
  await press("Show");
  await textOf(lines).toContain("from the kernel");
  await textOf(lines).not.toContain("meanwhile");
  await press("Resume");
  await textOf(lines).toContain("meanwhile");

  const moved = await notebook.add("log");
  await textOf(moved.getByRole("log")).toContain("from the kernel");
  await textOf(panel).toBe("");
  await moved.getByRole("button", { name: "Clear" }).click();
  await textOf(moved.getByRole("log")).toBe("");
  await moved.getByRole("button", { name: "Close" }).click();
  await textOf(moved).toBe("");
});

test("100,000 lines end on the last, in a panel of bounded size that is scrolled to it", async () => {
  const output = await notebook.add(`
    import { Logger } from "cellwire/log";
    const flood = new Logger();
    display(flood);
    for (let n = 1; n <= 100_000; n++) { flood.info("line", n); if (n % 100 === 0) await new Promise(setImmediate); }`);
  const lines = output.locator("[role=log] [data-cellwire-view] > div");
  await textOf(lines.last()).toMatch(/line 100000$/);
  expect(await lines.count()).toBe(1000);
  const [last, frame] = [
    await lines.last().boundingBox(),
    await output.getByRole("log").boundingBox(),
  ];
  expect(last.y + last.height).toBeLessThanOrEqual(frame.y + frame.height);
});
