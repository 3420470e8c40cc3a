import { build } from "esbuild";
import fc from "fast-check";
import { raw } from "hono/html";
import { afterAll, expect, test } from "vitest";
import { signal, view } from "../../api/index.js";
import { Fragment, jsx, jsxs } from "../../api/jsx-runtime.js";
import { Watches } from "../../widget/bridge/watches.js";
import { launchBrowser } from "../support/browser.js";

const browser = await launchBrowser();
afterAll(() => browser.close());
const page = await browser.newPage();
await page.setContent("<!doctype html><body>");
const bundle = await build({
  entryPoints: ["test/browser/patches-page.ts"],
  bundle: true,
  write: false,
  globalName: "patcher",
});
await page.addScriptTag({ content: bundle.outputFiles[0].text });

const h = (tag, { key, ...props } = {}, ...children) =>
  children.length > 1
    ? jsxs(tag, { ...props, children }, key)
    : jsx(tag, children.length > 0 ? { ...props, children: children[0] } : props, key);

/** Shows a component. `early` runs in the page before the runtime sees it, as a script would. */
async function show(component, early = (_root) => {}) {
  const watches = new Watches(() => {});
  const sent = [];
  const take = (asks) => {
    for (const ask of asks) {
      if (ask.type === "watch") watches.add(ask.view, ask.version, ask.hasRender);
      else watches.remove(ask.view);
    }
  };
  const settle = async () => {
    sent.length = 0;
    for (let patches = watches.patches(); patches.length > 0; patches = watches.patches()) {
      sent.push(...patches);
      take(await page.evaluate((json) => shown.receive(JSON.parse(json)), JSON.stringify(patches)));
    }
    return JSON.stringify(sent).length;
  };
  take(
    await page.evaluate(`document.body.replaceChildren();
      window.shown = patcher.start(${JSON.stringify(String(component))});
      (${early})(shown.root); shown.track()`),
  );
  await settle();
  const run = (code, argument?) =>
    page.evaluate(`(${code})(shown.root, ${JSON.stringify(argument)})`);
  const expectFresh = async () => {
    const [live, fresh] = await run(
      (root, html) => [patcher.describe(root), patcher.describeFresh(html)],
      String(component),
    );
    expect(live).toBe(fresh);
  };
  return { settle, run, expectFresh, component };
}

/** Shows the first of some renders, and gives a function that goes on to another. */
async function showing(first, early?) {
  const content = signal(first);
  const shown = await show(
    view(() => content.value),
    early,
  );
  const next = (render) => {
    content.value = render;
    return shown.settle();
  };
  return { ...shown, next };
}

const few = (...values) => fc.constantFrom(...values);
const maybe = (...values) => few(undefined, undefined, ...values);
const PLAIN_HTML = [
  "<table><tr><td>a<td>b</table>",
  "<table><tr><td>a<tr><td>c</table>",
  "<svg><g><circle r=1 /></g><a xlink:href=#a></a></svg>",
  "<svg><circle r=2 /><foreignObject><i>x</i></foreignObject></svg>",
  "<select><option>a<option>b</select>",
  "<select><option>b<option selected>c</select>",
  "<template><b>1</b></template>",
  "<template><b>2</b></template>",
  "<textarea>\n\nx</textarea>",
  "<i @click=a>😀</i><i>😁</i>",
  "<!--note-->text",
  "<div><p>a<div>b</div></div>",
];

function trees(leaves, tags) {
  return fc.letrec((tie) => ({
    node: fc.oneof(
      { maxDepth: 4, depthSize: "medium" },
      few("a", "b", "", false, 0),
      leaves,
      fc.array(tie("node"), { maxLength: 4 }),
      { weight: 4, arbitrary: tie("element") },
    ),
    element: fc
      .tuple(
        few(...tags),
        fc.record({
          key: maybe(1, 2, "a/b"),
          id: maybe(undefined, "x", "y"),
          class: maybe("m", "m n"),
          style: maybe("color:red", "top:0"),
        }),
        fc.array(tie("node"), { maxLength: 4 }),
      )
      .map(([tag, props, children]) => h(tag, props, ...children)),
  })).node;
}

const Through = ({ children }) => children;
const TAGS = ["div", "div", "span", "section", Fragment, Through];
const RUNS = { seed: 12, numRuns: 60, endOnFailure: true };

test("after any renders, an untouched page equals a fresh one", async () => {
  const renders = fc.array(trees(few(...PLAIN_HTML).map(raw), [...TAGS, "p"]), {
    minLength: 4,
    maxLength: 6,
  });
  await fc.assert(
    fc.asyncProperty(renders, async ([first, ...rest]) => {
      const { next, expectFresh } = await showing(first);
      for (const render of rest) {
        await next(render);
        await expectFresh();
      }
    }),
    RUNS,
  );
});

test("so it does with components that change, move, repeat and go", async () => {
  const states = [signal("a"), signal("b")];
  const children = states.map((state) => view(() => state.value));
  const own = trees(few("c"), TAGS);
  const outer = trees(few(...children), TAGS).map((tree) => h("div", {}, tree));
  const steps = fc.array(fc.tuple(outer, few(0, 1), own), { minLength: 4, maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(steps, async ([[first], ...rest]) => {
      const { next, expectFresh } = await showing(first);
      for (const [render, which, inner] of rest) {
        states[which].value = inner;
        await next(render);
        await expectFresh();
      }
    }),
    RUNS,
  );
});

test("with anything added anywhere by others, the kernel's part still equals a fresh page", async () => {
  const places = fc.array(fc.tuple(fc.nat(), few("prepend", "append", "before", "after")));
  const steps = fc.array(fc.tuple(trees(few("c"), TAGS), places), { minLength: 4, maxLength: 5 });
  const scribble = (root, edits) => {
    const all = [...root.querySelectorAll("main *:not(hr)")];
    for (const [n, where] of edits) all[n % all.length]?.[where](document.createElement("hr"));
  };
  const describeOwn = (root, html) => {
    const copy = root.cloneNode(true);
    for (const added of copy.querySelectorAll("hr")) added.remove();
    return [patcher.describe(copy), patcher.describeFresh(html)];
  };
  await fc.assert(
    fc.asyncProperty(steps, async ([[first], ...rest]) => {
      const { next, run, component } = await showing(h("main", {}, first));
      for (const [render, edits] of rest) {
        await run(scribble, edits);
        await next(h("main", {}, render));
        const [live, fresh] = await run(describeOwn, String(component));
        expect(live).toBe(fresh);
      }
    }),
    { ...RUNS, numRuns: RUNS.numRuns / 2 },
  );
});

const EDITS = {
  attribute: (row) => row.setAttribute("data-mine", "1"),
  class: (row) => row.classList.add("mine"),
  style: (row) => row.style.setProperty("left", "1px"),
  prepend: (row) => row.prepend(document.createElement("hr")),
  append: (row) => row.append("drawn"),
  swap: (row) => Object.assign(row.querySelector("p"), { innerHTML: "<u>swapped</u>" }),
  replace: (row) => Object.assign(row.querySelector("p"), { outerHTML: "<p>other</p>" }),
  remove: (row) => row.querySelector("i")?.remove(),
  type: (row) => Object.assign(row.querySelector("input"), { value: "typed" }),
};

test.each(["key", "id", "place", "html"])(
  "whatever others did stays where the kernel changed nothing, with rows known by %s",
  async (by) => {
    const names = ["ant", "bee", "cat", "dog", "eel"];
    const row = (name, n) =>
      h(
        "div",
        { title: name, class: `n${n}`, style: `top:${n}px`, [by]: name },
        n % 2 === 1 && h("b", {}, "odd"),
        h("span", {}, n),
        h("p", {}, `about ${name}`),
        h("i", {}, name),
        h("input"),
      );
    const render = ({ order, n }) => {
      const inPlace = names.map((name) => order.includes(name) && row(name, n));
      if (by === "place") return h("main", {}, ...inPlace);
      if (by === "html") return raw(`<main>${inPlace.filter(Boolean).join("")}</main>`);
      return h(
        "main",
        {},
        h("h1", {}, n),
        order.map((name) => row(name, n)),
      );
    };
    const edits = fc.array(fc.tuple(few(...names), few(...Object.keys(EDITS))), { maxLength: 4 });
    const step = fc.record({ order: fc.shuffledSubarray(names), n: fc.nat(2), edits });
    const observe = `(root) => Object.fromEntries([...root.querySelectorAll("[title]")].map((row) => {
      const copy = row.cloneNode(true);
      const kernels = [copy.querySelector("span").textContent, !!copy.querySelector("b"), row.style.top];
      for (const part of copy.querySelectorAll("span,b")) part.remove();
      const others = [copy.innerHTML, row.dataset.mine, row.matches(".mine"), row.style.left, row.querySelector("input").value];
      return [row.title, { kernels, others }];
    }))`;
    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 3, maxLength: 4 }), async (steps) => {
        const { next, run } = await showing(render({ order: names, n: 0 }));
        for (const { order, n, edits } of steps) {
          const code = edits.map(
            ([name, edit]) => `root.querySelectorAll("[title=${name}]").forEach(${EDITS[edit]});`,
          );
          const before = await run(`(root) => { ${code.join("")} return (${observe})(root); }`);
          await next(render({ order, n }));
          const after = await run(observe);
          const isOrdered = by === "key" || by === "id";
          expect(Object.keys(after)).toEqual(isOrdered ? order : order.toSorted());
          // Without names, a list that keeps its length is matched by position.
          const isByPosition = by === "html" && Object.keys(before).length === order.length;
          for (const name of order) {
            expect(after[name].kernels).toEqual([`${n}`, n === 1, `${n}px`]);
            if (before[name] && !(isByPosition && order.some((other) => !before[other])))
              expect(after[name].others).toEqual(before[name].others);
          }
        }
      }),
      { ...RUNS, numRuns: RUNS.numRuns / 3 },
    );
  },
);

test("what a script did before the runtime came stays, and the kernel's nodes are still found", async () => {
  const render = (n) => h("div", {}, h("div", { id: "x" }), h("div", {}, `n is ${n}`));
  const { next, run } = await showing(render(1), (root) => {
    root.querySelector("#x").innerHTML = "<div>drawn</div>";
    root.firstChild.insertAdjacentHTML("afterbegin", "<div>legend</div>");
  });
  await next(render(2));
  expect(await run((root) => root.textContent)).toBe("legenddrawnn is 2");
});

test("where the kernel changes what a swap has replaced, the kernel's version shows, once", async () => {
  const render = (n) => h("ul", {}, h("li", {}, "a"), h("li", {}, `b${n}`), h("li", {}, n));
  const { next, run } = await showing(render(1));
  await run((root) => {
    const [, second, third] = root.querySelectorAll("li");
    second.outerHTML = "<form>edit</form>";
    third.innerHTML = "<b>x</b><b>y</b>";
  });
  await next(render(2));
  expect(await run((root) => root.firstChild.innerHTML)).toBe("<li>a</li><li>b2</li><li>2</li>");
});

test("a saved page whose render the kernel no longer has is brought up to date", async () => {
  const { run, expectFresh } = await showing(
    h("div", {}, false, h("p", { key: 1 }, "new")),
    (root) => {
      root.firstChild.setAttribute("data-cellwire-version", "-1");
      root.firstChild.innerHTML = "<p class=old>old</p><hr>";
    },
  );
  await expectFresh();
  expect(await run((root) => root.textContent)).toBe("new");
});

test("moves keep the focus and an iframe, also to another parent and through a change of wrapper", async () => {
  const part = h("span", { id: "part" }, h("input"), h("iframe"));
  const [a, b] = [h("b", { key: "a" }, part), h("b", { key: "b" })];
  const probe = (root) => [
    document.activeElement.localName,
    root.querySelector("iframe").contentWindow.isFirst,
  ];
  for (const [first, ...rest] of [
    [h("div", {}, [a, b]), h("div", {}, [b, a]), h("div", {}, [a, b])],
    [
      h("label", {}, part),
      h("label", {}, part, h("div")),
      [h("i"), part],
      h("div", {}, h("u", {}, part)),
    ],
  ]) {
    const { next, run, expectFresh } = await showing(first);
    await run((root) => {
      root.querySelector("input").focus();
      root.querySelector("iframe").contentWindow.isFirst = true;
    });
    for (const render of rest) {
      await next(render);
      await expectFresh();
      expect(await run(probe)).toEqual(["input", true]);
    }
  }
});

test("a new key makes a new element, whatever ids are inside it", async () => {
  const render = (key) => h("form", { key }, h("input", { id: "note" }));
  const { next, run } = await showing(render(1));
  await run((root) => Object.assign(root.querySelector("input"), { value: "typed" }).value);
  await next(render(2));
  expect(await run((root) => root.querySelector("input").value)).toBe("");
});

test("a script runs when it is new or changed, after all else is in place", async () => {
  const script = (text) =>
    raw(`<script>ran.push("${text}" + document.querySelector("#n").textContent)</script>`);
  const render = (text, n) => h("div", {}, text && script(text), h("p", { id: "n" }, n));
  await page.evaluate("window.ran = []");
  const { next } = await showing(render("", 0));
  for (const [n, text] of ["a", "a", "b"].entries()) await next(render(text, n + 1));
  expect(await page.evaluate("ran")).toEqual(["a1", "b3"]);
});

test.each([true, false])("of 2,000 rows, only the difference travels (keys: %s)", async (keyed) => {
  const all = Array.from({ length: 2000 }, (_, n) => n);
  const row = (n, changed) =>
    h(
      "tr",
      { key: keyed ? n : undefined },
      h("td", {}, `Row ${n}`),
      h("td", {}, n === changed ? "!" : n * 7),
    );
  const render = (rows, changed?) =>
    h(
      "table",
      {},
      h("tr", {}, h("th", {}, `${changed}`)),
      rows.map((n) => row(n, changed)),
    );
  const { next, expectFresh } = await showing(render(all));
  expect(await next(render(all, 1000))).toBeLessThan(500);
  expect(await next(render([...all.slice(1), 2000], 1500))).toBeLessThan(1000);
  await expectFresh();
});

test.each(["0 1", "1 0", "0 1 2", "2 0", "1 2 0"])(
  "outputs that show renders %s of one component, and start together, all catch up",
  async (order) => {
    const count = signal(0);
    const component = view(() => h("p", {}, count.value));
    const numbers = order.split(" ").map(Number);
    const renders = [String(component)];
    while (count.value < Math.max(...numbers)) {
      count.value++;
      renders.push(String(component));
    }
    const html = numbers.map((n) => renders[n]);
    const { run, settle } = await show(html.join(""));
    const texts = () => run((root) => [...root.querySelectorAll("p")].map((p) => p.textContent));
    expect(await texts()).toEqual(html.map(() => `${count.value}`));
    count.value = 7;
    await settle();
    expect(await texts()).toEqual(html.map(() => "7"));
  },
);
