/** Runs in the browser. What the runtime must do in any front end. */
import { scenario, settled, startNotebook } from "./plain-page.js";

export const FRONT_END_SCENARIOS = {
  "two runtimes from one module keep apart, and one outlives the other": scenario(
    [["GET /say/one"], ["GET /say/two", "GET /say/two"], true],
    async (first) => {
      const second = startNotebook();
      const one = await first.show('<button hx-get="/say/one"></button>');
      const two = await second.show('<button hx-get="/say/two"></button>');
      await one.click();
      await two.click();
      first.runtime.stop();
      await one.click();
      await two.click();
      return [
        first.asked,
        second.asked,
        [fetch, XMLHttpRequest].every((own) => String(own).includes("[native code]")),
      ];
    },
  ),

  "dialogs may answer later": scenario(
    ["yes", "Ada"],
    async ({ app, show }) => {
      const seen = [];
      app.get("/note/:word", (c) =>
        c.html(String(seen.push(c.req.header("hx-prompt") ?? c.req.param("word")))),
      );
      const { click } =
        await show(`<a hx-get="/note/no" hx-confirm="no"></a><b hx-get="/note/yes" hx-confirm="yes"></b>
      <i hx-get="/note/x" hx-prompt="cancel"></i><u hx-get="/note/x" hx-prompt="Ada"></u>`);
      for (const tag of ["b", "i", "u", "a"]) await click(tag);
      return seen;
    },
    {
      htmx2: true,
      dialogs: {
        confirm: async (question) => question === "yes",
        prompt: async (question) => (question === "cancel" ? null : question),
      },
    },
  ),

  "an event for an element that is gone is heard in its own notebook alone": scenario(
    ["heard", ""],
    async ({ app, show }) => {
      app.get("/remove", (c) => c.html("", 200, { "HX-Trigger": "removed" }));
      const listener = '<i hx-get="/say/heard" hx-trigger="removed from:document"></i>';
      const other = await startNotebook().show(listener);
      const own = await show(`${listener}<button hx-get="/remove" hx-swap="delete"></button>`);
      await own.click();
      return [own.root.textContent, other.root.textContent];
    },
  ),

  "the output is the body, in headers and for an anchor": scenario(
    ["full body", "own"],
    async ({ app, show }) => {
      app.get("/page", (c) =>
        c.html(
          `${c.req.header("hx-request-type")} ${c.req.header("hx-target")}<i id="end" title="own"></i>`,
        ),
      );
      const scrolled = [];
      Element.prototype.scrollIntoView = function () {
        scrolled.push(this.title);
      };
      await show('<i id="end" title="other"></i>');
      const { root, click } = await show('<a hx-boost="true" href="/page#end"></a>');
      await click("a");
      return [root.textContent, ...scrolled];
    },
  ),

  "a link moves the address though htmx keeps no history, and a push then does not": scenario(
    ["/say/page", null],
    async ({ show }) => {
      const outputs = [
        await show('<a href="/say/page"></a>'),
        await show('<a hx-get="/say/x" hx-push-url="true"></a>'),
      ];
      outputs[0].htmx.config.history = false;
      for (const { click } of outputs) await click("a");
      return outputs.map(({ root }) => root.getAttribute("data-cellwire-url"));
    },
  ),

  "an error is shown though its element is gone, and is no one's sibling": scenario(
    ["Refused", "found"],
    async ({ app, show }) => {
      app.get("/refuse", (c) => c.text("Refused", 403));
      const gone = await show(
        '<button hx-get="/refuse" hx-swap="none" hx-on::before:request="this.remove()"></button>',
      );
      await gone.click();
      const { $, click } = await show(
        '<b hx-get="/refuse" hx-swap="none"></b><button hx-get="/say/found" hx-target="previous"></button>',
      );
      await click("b");
      await click();
      return [gone.root.textContent, $("b").textContent];
    },
  ),

  "a shadow root stops and starts with its output": scenario(
    [false, true, false],
    async ({ show, notebook }) => {
      const { $, root, htmx } = await show("<p></p>");
      const shadow = $("p").attachShadow({ mode: "closed" });
      shadow.innerHTML = '<i hx-on="ping from:document prevent -> 0"></i>';
      const goesUnheard = [];
      for (const step of [
        () => htmx.process(shadow),
        () => root.remove(),
        () => notebook.append(root),
      ]) {
        await settled(step);
        goesUnheard.push(document.dispatchEvent(new Event("ping", { cancelable: true })));
      }
      return goesUnheard;
    },
  ),

  "htmx.ajax from nowhere finds its target, or rejects": scenario(
    ["first", "last", "Error: Target not found"],
    async ({ show }) => {
      const [first, last] = [await show("<i></i>"), await show("<i></i>")];
      await last.htmx.ajax("GET", "/say/first", "i");
      await last.htmx.ajax("GET", "/say/last", "body");
      return [
        first.root.textContent,
        last.root.textContent,
        await last.htmx.ajax("GET", "/say/x", "main").catch(String),
      ];
    },
  ),
};
