import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { folderWith, servedCell, startServe } from "../support/serve.js";
import { has } from "./exceptions.js";
import { savedHtml, sharedNotebook, textOf } from "./shared.js";
import { widgetCases } from "./widget-cases.js";

const shared = await sharedNotebook();
const { lab, notebook, body, ask, errorOf } = shared;
await notebook.add(`import { widget } from "cellwire/anywidget";
  import { Slider } from "cellwire/controls";`);

/** As editors do, by putting a new file in the old one's place. */
function save(name, text) {
  writeFileSync(join(lab.root, "saving"), text);
  renameSync(join(lab.root, "saving"), join(lab.root, name));
}
const colourOf = (locator) => expect.poll(() => locator.evaluate((n) => getComputedStyle(n).color));

test("an entry is sent once for all its widgets, and reloads on save with its state", async () => {
  save("word.ts", `export const word: string = "ONCE_ONLY";`);
  save("tally.css", ".tally { color: rgb(1, 2, 3) }");
  save(
    "tally.ts",
    `import "./tally.css";
    import { word } from "./word.js";
    export default { render({ model, el, signal }) {
      const button = el.appendChild(Object.assign(document.createElement("button"), { className: "tally" }));
      const draw = () => { button.textContent = word + " " + model.get("n"); };
      button.onclick = () => { model.set("n", model.get("n") + 1); model.save_changes(); };
      model.on("change:n", draw);
      draw();
      signal.addEventListener("abort", () => { globalThis.ended = (globalThis.ended ?? 0) + 1; });
    } };`,
  );
  const traffic = await notebook.recordTraffic();
  const output = await notebook.add(`
    const tallies = [0, 10, 20].map((n) => widget({ entry: "./tally.ts", state: { n } }));
    <div>{tallies}{tallies[0]}<output>{tallies[0].signal("n")}</output></div>`);
  const buttons = () => output.locator("button").allTextContents();
  await output.locator("button").first().click();
  await expect.poll(buttons).toEqual([1, 10, 20, 1].map((n) => `ONCE_ONLY ${n}`));
  await textOf(output.locator("output")).toBe("1");
  const sent = (await traffic()).received.filter(({ isBridge }) => isBridge);
  expect(sent.flatMap(({ text }) => text.match(/ONCE_ONLY/g) ?? [])).toHaveLength(1);
  if (has("saving")) {
    const file = await notebook.save();
    expect(JSON.stringify(file)).not.toContain("ONCE_ONLY");
    expect(savedHtml(file, -1)).toContain("This widget needs a kernel");
  }

  save("word.ts", `\nexport const word = ;`);
  await errorOf(output.locator("cellwire-error").first()).toMatch(/word\.ts:2:21: Unexpected ";"/);
  await output.locator("button").first().click();
  save("word.ts", `export const word = "saved";`);
  await expect.poll(buttons).toEqual([2, 10, 20, 2].map((n) => `saved ${n}`));
  await expect.poll(() => output.locator("cellwire-error").count()).toBe(0);
  expect(await body.evaluate("ended")).toBe(4);

  await colourOf(output.locator("button").first()).toBe("rgb(1, 2, 3)");
  save("tally.css", ".tally { color: rgb(4, 5, 6) }");
  await colourOf(output.locator("button").first()).toBe("rgb(4, 5, 6)");
  expect(await body.evaluate("ended")).toBe(4);

  const watchers = `(await import("node:fs")).existsSync("/proc/self/fdinfo") &&
    (await import("node:child_process")).execSync("cat /proc/" + process.pid + "/fdinfo/* 2>&1 | grep -c ^inotify; true") > 0`;
  await notebook.setSource(-1, "");
  await notebook.run(-1);
  await expect.poll(() => body.evaluate("ended")).toBe(8);
  await expect.poll(() => ask(watchers)).toBe(false);
});

test("a style that was removed stops applying when the cell runs again", async () => {
  const cell = (css) =>
    `widget({ css: "${css}", esm: "export default { render({ el }) { el.innerHTML = '<p class=styled>x</p>' } }" })`;
  const output = await notebook.add(cell(".styled { color: rgb(9, 9, 9) }"));
  await colourOf(output.locator(".styled")).toBe("rgb(9, 9, 9)");
  await notebook.setSource(-1, cell(".styled { margin: 0 }"));
  await notebook.run(-1);
  await colourOf(output.locator(".styled")).not.toBe("rgb(9, 9, 9)");
});

test("setting _esm and _css replaces a widget's code, and a module may say what is saved", async () => {
  const output = await notebook.add(`
    const hot = widget({ state: { n: 7 }, fallback: <i>Cold</i>, esm: "export default { render({ el }) { el.append('old'); } }" });
    hot`);
  await textOf(output).toBe("old");
  await ask(`hot.set("_css", ".hot { color: rgb(7, 7, 7) }"), hot.set("_esm", \`export default { render({ model, el, experimental }) {
    el.className = "hot"; el.append("new " + model.get("n")); experimental.setFallback(() => "<u>Picture</u>");
  } }\`)`);
  await textOf(output).toBe("new 7");
  await colourOf(output.locator(".hot")).toBe("rgb(7, 7, 7)");
  await output.locator("u").waitFor({ state: "attached" });
  if (!has("saving")) return;
  const saved = savedHtml(await notebook.save(), -1);
  expect(saved).toContain("<u>Picture</u>");
  expect(saved).not.toMatch(/Cold|new 7/);
});

test("a parent shows the widgets in its state, reads their exports, and invokes commands", async () => {
  const output = await notebook.add(`
    const child = (name) => widget({ state: { name }, esm: \`let made = 0;
      export default () => ({
        initialize({ model }) { made++; return { shout: () => model.get("name").toUpperCase() + made }; },
        render({ model, el }) {
          const draw = () => { el.textContent = model.get("name"); };
          model.on("change:name", draw); draw();
        },
      })\` });
    const parent = widget({
      state: { children: [child("a"), child("b")] },
      commands: {
        double: async (n, [bytes]) => [2 * n, [bytes.map((byte) => 2 * byte)]],
        fail() { throw new Error("No luck"); },
      },
      esm: \`export default { async render({ model, el, host, experimental: { invoke } }) {
        el.innerHTML = "<ul></ul><samp></samp><button>Reverse</button>";
        let shown;
        const draw = async () => {
          shown?.abort();
          const { signal } = (shown = new AbortController());
          const children = await Promise.all(model.get("children").map((ref) => host.getWidget(ref)));
          el.firstChild.replaceChildren(...children.map((child) => {
            const item = Object.assign(document.createElement("li"), { title: child.exports.shout() });
            child.render({ el: item, signal });
            return item;
          }));
        };
        model.on("change:children", draw);
        await draw();
        el.lastChild.onclick = () => { model.set("children", model.get("children").toReversed()); model.save_changes(); };
        const [n, [bytes]] = await invoke("double", 21, { buffers: [new DataView(new Uint8Array([4]).buffer)] });
        const failures = await Promise.all(["fail", "absent"].map((name) => invoke(name).catch((error) => error.message)));
        const first = await host.getModel(model.get("children")[0]);
        el.children[1].textContent = [n, bytes.getUint8(0), first.get("name"), ...failures].join("|");
      } }\`,
    });
    parent`);
  const items = () =>
    output.locator("li").evaluateAll((all) => all.map((li) => li.title + li.textContent));
  await errorOf(output.locator("samp")).toMatch(/^42\|8\|a\|(Error: )?No luck\|.*no "absent"/);
  expect(await items()).toEqual(["A1a", "B1b"]);
  await output.getByRole("button").click();
  await expect.poll(() => ask(`parent.get("children")[0].get("name")`)).toBe("b");
  await ask(`parent.get("children")[0].set("name", "z")`);
  await expect.poll(items).toEqual(["B1z", "A1a"]);
  await ask(`parent.set("children", [child("c")])`);
  await expect.poll(items).toEqual(["C1c"]);
});

test("messages sent before a view exists, large buffers and a widget with no view all arrive", async () => {
  const output = await notebook.add(`
    const large = Uint8Array.from({ length: 12_000_001 }, (_, n) => n % 251);
    const echo = widget({ state: { large, back: null }, esm: \`export function render({ model, el }) {
      model.on("msg:custom", (n) => el.append(n + ":" + model.get("large").byteLength + " "));
      model.set("back", { bytes: model.get("large") });
      model.save_changes();
    }\` });
    const unseen = widget({ state: { width: 0 }, esm: \`export default {
      initialize({ model }) { model.set("width", innerWidth); model.save_changes(); } }\` });
    display(echo);
    echo.send(1); echo.send(2);`);
  await textOf(output).toBe("1:12000001 2:12000001");
  await expect
    .poll(() => ask(`Buffer.from(large).equals(echo.get("back")?.bytes ?? Buffer.of())`))
    .toBe(true);
  await expect.poll(() => ask(`unseen.get("width")`)).toBe(await body.evaluate(() => innerWidth));
});

test("changes that cross on the way leave both ends with one value, and no echo of old ones", async () => {
  const output = await notebook.add(`
    const racer = widget({ state: { n: 0 }, esm: \`export default { render({ model, el }) {
      model.on("change:n", () => el.append(model.get("n") + " "));
      globalThis.race = (n) => { model.set("n", n); model.save_changes(); };
    } }\` });
    racer.on("change:n", (n) => n > 100 && racer.set("n", 100));
    racer`);
  await expect.poll(() => body.evaluate("typeof race")).toBe("function");
  await body.evaluate(
    "(async () => { for (const n of [500, 1, 2, 300]) { race(n); await null; await null; } })()",
  );
  await textOf(output).toBe("500 1 2 300 100");
  expect(await ask(`racer.get("n")`)).toBe(100);
});

test("a view may swap one widget for another, and a module's failure shows in its place", async () => {
  const output = await notebook.add(`
    const which = signal(0);
    const choices = [
      widget({ esm: "export default { render({ el }) { el.append('first'); } }" }),
      widget({ esm: "export default { render() { throw new Error('Broken') } }" }),
      widget({ esm: "export const nothing = 1" }),
    ];
    view(() => <div>{choices[which.value]}</div>)`);
  await textOf(output).toBe("first");
  await ask("which.value = 1");
  await textOf(output).toBe("The widget failed. Error: Broken");
  await ask("which.value = 2");
  await textOf(output).toMatch(/^The widget failed.*default export[^\n]*$/);
  await ask("which.value = 0");
  await textOf(output).toBe("first");
});

test("on a web page, each visitor has a widget of their own, which reloads after the first has left", async () => {
  const module = (word) => `export default { render({ model, el }) {
    const button = el.appendChild(document.createElement("button"));
    const draw = () => { button.textContent = "${word} " + model.get("bytes").getUint8(0); };
    button.onclick = () => { model.set("clicks", model.get("clicks") + 1); model.save_changes(); };
    model.on("change", draw);
    draw();
  } };`;
  const folder = folderWith({
    "count.ts": module("Count"),
    "app.ipynb": [
      `import { widget } from "cellwire/anywidget";
      const count = widget({ entry: "./count.ts", state: { clicks: 0, bytes: Uint8Array.of(0) } });
      count.on("change:clicks", (clicks) => count.set("bytes", Uint8Array.of(10 * clicks)));
      count`,
      `import { cache } from "cellwire";
      const esm = "export default { render({ el }) { el.append('For all'); } }";
      await cache("common", () => widget({ esm }))`,
    ],
  });
  const served = await startServe(join(folder, "app.ipynb"));
  onTestFinished(async () => void (await served.stop()));
  async function visit() {
    const visitor = await lab.browser.newPage();
    onTestFinished(() => visitor.close());
    await visitor.goto(served.url);
    const button = servedCell(visitor, 0).getByRole("button");
    await textOf(button).toBe("Count 0");
    await button.click();
    await textOf(button).toBe("Count 10");
    await textOf(servedCell(visitor, 1)).toBe("For all");
    return { visitor, button };
  }
  const first = await visit();
  const second = await visit();
  await first.visitor.goto("about:blank");
  writeFileSync(join(folder, "count.ts"), module("Saved"));
  await textOf(second.button).toBe("Saved 10");
});

widgetCases(shared);
