/** In an output, htmx does what it does on a page. */
import { describe, expect, test } from "vitest";
import { activated, textOf } from "./shared.js";

export function htmxCases({ notebook, page, ask }) {
  const add = async (cell: string) => activated(await notebook.add(cell));
  const click = (output, label: string) => output.getByText(label, { exact: true }).click();

  describe("htmx in an output is htmx", () => {
    test("an error is reported only if htmx showed nothing of it", async () => {
      const output = await add(`
        app.post("/k/422/oob", (c) => c.html('<i id="oob" hx-swap-oob="true">by oob</i>', 422));
        app.post("/k/422/partial", (c) => c.html('<hx-partial hx-target="#part">by partial</hx-partial>', 422));
        app.post("/k/422/header", (c) => c.html("by header", 422, { "HX-Reswap": "innerHTML", "HX-Retarget": "#head" }));
        app.post("/k/422/:other", (c) => c.html("by " + c.req.param("other"), 422));
        html\`<div>\${["oob", "partial", "header", "nothing"].map((way) => html\`<button hx-post="/k/422/\${way}" hx-swap="none">\${way}</button>\`)}
          <button hx-post="/k/422/status" hx-swap="none" hx-status:422="swap:innerHTML target:#status">status</button>
          <i id="oob"></i><i id="part"></i><i id="head"></i><i id="status"></i></div>\``);
      for (const way of ["oob", "partial", "header", "status", "nothing"]) await click(output, way);
      await expect
        .poll(() => output.locator("i").allInnerTexts())
        .toEqual(["by oob", "by partial", "by header", "by status"]);
      await expect
        .poll(() => output.locator("cellwire-error").allInnerTexts())
        .toEqual(["by nothing"]);
    });

    test("an answer acts on the output that asked, also once the element is gone", async () => {
      await notebook.add(`
        app.post("/k/gone/trigger", (c) => c.html("", 200, { "HX-Trigger": '{"paid": {"target": "#total"}}' }));
        app.post("/k/gone/oob", (c) => c.html('<i id="note" hx-swap-oob="true">noted</i>'));
        app.get("/k/gone/ajax", (c) => c.html("asked"));`);
      const cell = `<div><b id="total" hx-on:paid="this.textContent = 'paid'">due</b> <i id="note">none</i> <u id="spot">empty</u>
        <button hx-post="/k/gone/trigger" hx-swap="delete">Pay</button>
        <button hx-post="/k/gone/oob" hx-target="previous b" hx-swap="none" hx-on="htmx:before:request -> this.remove()">Note</button>
        <button hx-on:click="ajax('GET', '/k/gone/ajax', '#spot')">Ask</button></div>`;
      const [first, second] = [await add(cell), await add(cell)];
      for (const label of ["Pay", "Note", "Ask"]) await click(second, label);
      await expect
        .poll(() => second.locator("b, i, u").allInnerTexts())
        .toEqual(["paid", "noted", "asked"]);
      expect(await first.locator("b, i, u").allInnerTexts()).toEqual(["due", "none", "empty"]);
    });

    test("htmx.find looks in a script's own output, and a forced htmx.process loads again", async () => {
      await notebook.add(`let loads = 0; app.get("/k/loads", (c) => c.html(String(++loads)));
        <p><q>other</q></p>`);
      const output = await add(`html\`<div><q hx-get="/k/loads" hx-trigger="load"></q>
        <script>htmx.find("q").title = "found"</script>
        <button hx-on:click="htmx.process(htmx.find('q'), true)">Again</button></div>\``);
      await textOf(output.locator("[title=found]")).toBe("1");
      await click(output, "Again");
      await textOf(output.locator("q")).toBe("2");
    });

    test("audio takes its source from a route", async () => {
      const output = await add(`
        const wave = Buffer.alloc(44 + 4000, 128);
        Buffer.from("UklGRsQPAABXQVZFZm10IBAAAAABAAEAQB8AAEAfAAABAAgAZGF0YaAPAAA=", "base64").copy(wave);
        app.get("/k/silence.wav", (c) => c.body(wave, 200, { "content-type": "audio/wav" }));
        <audio src="/k/silence.wav" />`);
      await expect
        .poll(() => output.locator("audio").evaluate((audio) => audio.duration))
        .toBe(0.5);
    });

    test.each([
      [true, "/k/replaced"],
      [false, "/"],
    ])("with history: %s, hx-replace-url leaves the output at %s", async (history, path) => {
      const output = await add(`
        configure({ htmx: { history: ${history} } });
        app.get("/k/address", (c) => c.html(new URL(c.req.header("hx-current-url")).pathname));
        <div><button hx-get="/k/address" hx-replace-url="/k/replaced" hx-target="next b">Move</button><b />
          <button hx-get="/k/address" hx-target="next i">Where</button><i /></div>`);
      await click(output, "Move");
      await textOf(output.locator("b")).toBe("/");
      await click(output, "Where");
      await textOf(output.locator("i")).toBe(path);
      await ask("configure({ htmx: {} })");
    });

    test("a shadow root that a script has processed asks, finds its targets and submits", async () => {
      const output = await add(`
        app.post("/k/shadow/:word", (c) => c.html(c.req.param("word")));
        html\`<div><p id="light">light</p><section></section><script>{
          const shadow = document.currentScript.previousElementSibling.attachShadow({ mode: "open" });
          shadow.innerHTML = '<p id="dark">dark</p><button hx-post="/k/shadow/inside" hx-target="p">In</button>' +
            '<button hx-post="/k/shadow/outside" hx-target="global p">Out</button>' +
            '<form method="post" action="/k/shadow/submitted"><button>Submit</button></form>';
          htmx.process(shadow);
        }</script></div>\``);
      await click(output, "In");
      await textOf(output.locator("#dark")).toBe("inside");
      await click(output, "Out");
      await textOf(output.locator("#light")).toBe("outside");
      await click(output, "Submit");
      await textOf(output).toBe("submitted");
    });

    test("links and images made from c.req.url are the kernel's", async () => {
      const output = await add(`
        app.get("/k/whole/dot.svg", (c) => c.body('<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>', 200, { "content-type": "image/svg+xml" }));
        app.get("/k/whole/:n", (c) => c.html(<div><img src={new URL("dot.svg", c.req.url).href} />
          <a href={new URL(String(+c.req.param("n") + 1), c.req.url).href}>Page {c.req.param("n")}</a></div>));
        await show("/k/whole/1")`);
      const tabs = page.context().pages().length;
      for (const n of [1, 2]) {
        await expect.poll(() => output.locator("img").evaluate((img) => img.naturalWidth)).toBe(7);
        await click(output, `Page ${n}`);
        await textOf(output).toBe(`Page ${n + 1}`);
      }
      expect(page.context().pages().length).toBe(tabs);
    });

    test("`load` fires again for an element that is processed afresh", async () => {
      const output = await add(`
        let loads = 0;
        app.get("/k/load/:name", (c) => c.html(c.req.param("name") + ++loads));
        <div><p hx-get="/k/load/a" hx-trigger="load" />
          <button hx-on:click="find('previous p').setAttribute('hx-get', '/k/load/b'); process(find('previous p'), true)">Change</button>
          <button hx-on:click="process(this.parentNode, true)">Again</button></div>`);
      await textOf(output.locator("p")).toBe("a1");
      await click(output, "Change");
      await textOf(output.locator("p")).toBe("b2");
      await click(output, "Again");
      await textOf(output.locator("p")).toBe("b3");
    });

    test("a URL that a listener sets resolves against the output's address", async () => {
      const output = await add(`
        app.all("/k/shop/items", (c) => c.html(c.req.method + " " + c.req.path));
        app.get("/k/shop/", (c) => c.html(<div hx-on="htmx:config:request -> ctx.request.action = 'items'">
          <p hx-get="/k/no" hx-trigger="load" /><p hx-delete="/k/no" hx-trigger="load" /><p hx-post="/k/no" hx-trigger="load" /></div>));
        await show("/k/shop/")`);
      await expect
        .poll(() => output.locator("p").allInnerTexts())
        .toEqual(["GET", "DELETE", "POST"].map((verb) => `${verb} /k/shop/items`));
    });

    test.each([
      ["HX-Location", '{"path": "/k/second", "target": "#result"}'],
      ["HX-Redirect", "/k/second"],
    ])(
      "%s holds the indicator and what is disabled until the second request ends",
      async (header, value) => {
        const output = await add(`
        let answer = null;
        app.post("/k/first", (c) => c.body(null, 200, ${JSON.stringify({ [header]: value })}));
        app.get("/k/second", (c) => new Promise((resolve) => { answer = () => resolve(c.html("arrived")); }));
        <div><button hx-post="/k/first" hx-disable="this" hx-indicator="next i">Go</button><i /><p id="result" /></div>`);
        const button = await output.locator("button").elementHandle();
        const state = () => button.evaluate((b) => [b.disabled, b.nextElementSibling.className]);
        await button.click();
        await expect.poll(() => ask("!!answer")).toBe(true);
        expect(await state()).toEqual([true, "htmx-request"]);
        await ask("answer()");
        await textOf(output).toContain("arrived");
        await expect.poll(state).toEqual([false, ""]);
      },
    );

    test("an HX-Location that cannot be followed says why, and releases its element", async () => {
      const output = await add(`
        app.post("/k/astray", (c) => c.body(null, 200, { "HX-Location": '{"path": "/k/second", "target": "#absent"}' }));
        <button hx-post="/k/astray" hx-disable="this">Go</button>`);
      await click(output, "Go");
      await textOf(output.locator("cellwire-error")).toContain('"#absent" matches nothing');
      expect(await output.locator("button").isEnabled()).toBe(true);
    });

    test("htmx's settings are honoured, or refused by name", async () => {
      const output = await add(`
        configure({ htmx: { indicatorClass: "spinner", requestClass: "busy" } });
        let finish;
        app.post("/k/slow", (c) => new Promise((resolve) => { finish = () => resolve(c.body(null, 204)); }));
        <button hx-post="/k/slow">Go <i class="spinner">…</i></button>`);
      const isShown = () => expect.poll(() => output.locator("i").isVisible());
      await isShown().toBe(false);
      await output.locator("button").click();
      await isShown().toBe(true);
      await expect.poll(() => ask("!!finish")).toBe(true);
      await ask("finish()");
      await isShown().toBe(false);
      const control = await add(`import { Button } from "cellwire/controls";
        new Button({ label: "Wait", onClick: () => new Promise((resolve) => { globalThis.letGo = resolve; }) })`);
      await click(control, "Wait");
      await control.locator(".busy.htmx-request").waitFor();
      await expect.poll(() => ask("!!globalThis.letGo")).toBe(true);
      await ask("globalThis.letGo()");
      await control.locator("button:not(.busy, .htmx-request)").waitFor();
      await ask(`configure({ htmx: { indicatorClass: "spinner", includeIndicatorCSS: false } })`);
      await isShown().toBe(true);
      await ask("configure({ htmx: {} })");
      for (const name of ["prefix", "metaCharacter", "extensions"]) {
        const refusal = await ask(
          `await (async () => configure({ htmx: { ${name}: "x" } }))().catch(String)`,
        );
        expect(refusal).toContain(`htmx's setting "${name}"`);
      }
    });
  });
}
