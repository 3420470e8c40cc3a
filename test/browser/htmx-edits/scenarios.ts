/** Runs in the browser. For each edit, something that a user does, and what must come of it. */
import { answering, heard, nextTask, scenario, settled, startNotebook } from "./plain-page.js";

const inHtmx2 = { htmx2: true };

/** Each request for /events gets a stream, which stays open until it is closed here. */
function serveEvents(app) {
  const streams = [];
  app.get("/events", (c) =>
    c.body(new ReadableStream({ start: (stream) => void streams.push(stream) }), 200, {
      "content-type": "text/event-stream",
    }),
  );
  return streams;
}

const PRESERVING = `<div><button ${answering('<i id="kept" hx-preserve>new</i>')} hx-target="next"></button><u><i id="kept">own</i></u></div>`;
async function preserved({ show }) {
  const [first, second] = [await show('<i id="kept">other</i>'), await show(PRESERVING)];
  await second.click();
  return [first.root.textContent, second.root.textContent];
}

export const EDIT_SCENARIOS = {
  internals: scenario([false, true], async ({ show }) => {
    const { root } = await show('<i hx-on="ping from:document prevent -> 0"></i>');
    const goesUnheard = () => document.dispatchEvent(new Event("ping", { cancelable: true }));
    const before = goesUnheard();
    root.remove();
    await nextTask();
    return [before, goesUnheard()];
  }),

  async metaConfig() {
    document.head.insertAdjacentHTML(
      "beforeend",
      '<meta name="htmx-config" content="defaultSwap:beforeend">',
    );
    const { root, click } = await startNotebook().show('<button hx-get="/say/new">old</button>');
    await click();
    return { expected: "new", actual: root.textContent };
  },

  query: scenario(["other", "mine", "POST /say/mine n=2"], async ({ show, asked }) => {
    const first = await show('<i>other</i><input name="n" value="1">');
    const second = await show(
      '<i></i><input name="n" value="2"><button hx-post="/say/mine" hx-target="i" hx-include="input"></button>',
    );
    await second.click();
    return [first.root.textContent, second.root.textContent, ...asked];
  }),

  scan: scenario("found", async ({ show }) => {
    const first = await show('<button hx-get="/say/found" hx-target="next p"></button>');
    const second = await show("<p></p>");
    await first.click();
    return second.root.textContent;
  }),

  confine: scenario(["POST /say/x"], async ({ show, asked, notebook }) => {
    notebook.innerHTML = '<input name="secret" value="1">';
    await (await show('<button hx-post="/say/x" hx-include="closest main"></button>')).click();
    return asked;
  }),

  fromBody: scenario("heard", async ({ show }) => {
    const first = await show('<i hx-get="/say/heard" hx-trigger="click from:body"></i>');
    await (await show("<button></button>")).click();
    return first.root.textContent;
  }),

  hears: scenario(["", "heard"], async ({ show }) => {
    const own = await show(
      '<button></button><i hx-get="/say/heard" hx-trigger="click once from:body"></i>',
    );
    await (await startNotebook().show("<button></button>")).click();
    const before = own.root.textContent;
    await own.click();
    return [before, own.root.textContent];
  }),

  triggerTarget: scenario(["", "told"], async ({ app, show }) => {
    app.get("/tell", (c) => c.body(null, 204, { "HX-Trigger": '{"told": {"target": "#ear"}}' }));
    const cell = `<i id="ear" hx-on:told="this.append('told')"></i><button hx-get="/tell"></button>`;
    const [first, second] = [await show(cell), await show(cell)];
    await second.click();
    return [first.root.textContent, second.root.textContent];
  }),

  focus: scenario(true, async ({ show }) => {
    const cell = `<p><input id="field"></p><button ${answering('<input id="field">')} hx-target="previous"></button>`;
    await show(cell);
    const { $, click } = await show(cell);
    $("input").focus();
    await click();
    return document.activeElement === $("input");
  }),

  preserve: scenario(["other", "own"], preserved),
  restore: scenario(["other", "own"], preserved),

  rootValues: scenario(["POST /say/x"], async ({ show, asked }) => {
    const { htmx, $ } = await show('<input name="unasked" value="1"><i></i>');
    await htmx.ajax("POST", "/say/x", $("i"));
    return asked;
  }),

  boost: scenario("true", async ({ app, show }) => {
    app.get("/page", (c) => c.html(String(c.req.header("hx-boosted"))));
    const { root, click } = await show('<a hx-boost="true" href="/page"></a>');
    await click("a");
    return root.textContent;
  }),

  defaultSync: scenario("xxxx", async ({ show }) => {
    const { root, $ } = await show('<button hx-post="/say/x" hx-swap="beforeend"></button>');
    await settled(() => Array.from({ length: 4 }, () => $("button").click()));
    return root.textContent;
  }),

  hurry: scenario(
    ["POST /hold value=a", "POST /hold value=ab", "POST /say/saved"],
    async ({ app, show, asked }) => {
      app.post("/hold", () => new Promise(() => {}));
      const { $ } = await show(
        '<input name="value" data-cellwire-bound hx-post="/hold" hx-trigger="input"><button hx-post="/say/saved"></button>',
      );
      for (const value of ["a", "ab"])
        Object.assign($("input"), { value }).dispatchEvent(
          new InputEvent("input", { bubbles: true }),
        );
      $("button").click();
      await nextTask();
      return asked;
    },
  ),

  morphShapes: scenario(true, async ({ show }) => {
    const morph = `${answering('<g><rect id="bar"/></g>')} hx-target="svg" hx-swap="innerMorph"`;
    const { $, click } = await show(`<svg><rect id="bar"/></svg><button ${morph}></button>`);
    await click();
    return $("g") instanceof SVGElement;
  }),

  disinherit: scenario(
    ["", "unset", "cut"],
    async ({ show }) => {
      const { $, click } =
        await show(`<div hx-target="i"><i></i><b hx-get="/say/unset" hx-target="unset"></b>
      <p hx-disinherit="*"><u hx-get="/say/cut"></u></p></div>`);
      await click("b");
      await click("u");
      return ["i", "b", "u"].map((tag) => $(tag).textContent);
    },
    inHtmx2,
  ),

  dashedEvents: scenario(["clicked", "told"], async ({ show }) => {
    const { $, click } = await show(`<b hx-on-click="this.title = 'clicked'"></b>
      <u hx-get="/say/x" hx-on--after:request="this.title = 'told'"></u>`);
    await click("b");
    await click("u");
    return [$("b").title, $("u").title];
  }),

  streamOnce: scenario(["GET /say/x"], async ({ show, asked }) => {
    const { htmx, root, click } = await show(
      '<button hx-sse:connect="/say/x" hx-trigger="click"></button>',
    );
    htmx.process(root);
    await click();
    return asked;
  }),

  streamStops: scenario(["GET /events"], async ({ app, show, asked }) => {
    const streams = serveEvents(app);
    const { htmx, $ } = await show(
      '<p hx-sse:connect="/events" hx-config="sse.reconnectDelay:50s"></p>',
    );
    const waiting = heard("htmx:sse:before:connection");
    streams[0].close();
    await waiting;
    await nextTask();
    $("p").removeAttribute("hx-sse:connect");
    await settled(() => htmx.process($("p"), true));
    return asked;
  }),

  streamSuccessor: scenario(["cleanup"], async ({ app, show }) => {
    const streams = serveEvents(app);
    const { htmx, $ } = await show('<p hx-sse:connect="/events"></p>');
    const reasons = [];
    $("p").addEventListener("htmx:sse:close", ({ detail }) => reasons.push(detail.reason));
    const reading = heard("htmx:sse:before:message");
    let finish: (value?: unknown) => void;
    $("p").addEventListener("htmx:sse:before:message", ({ detail }) =>
      detail.waitUntil(
        new Promise((resolve) => {
          finish = resolve;
        }),
      ),
    );
    streams[0].enqueue(new TextEncoder().encode("event: slow\ndata: x\n\n"));
    await reading;
    await settled(() => htmx.process($("p"), true));
    await settled(finish);
    return reasons;
  }),

  oldStreamTrigger: scenario(
    ["GET /events"],
    async ({ app, show, asked }) => {
      serveEvents(app);
      await show('<p sse-connect="/events" hx-get="/say/x" hx-trigger="sse:news"></p>');
      return asked;
    },
    inHtmx2,
  ),

  oldSocketTrigger: scenario(
    ["GET /chat"],
    async ({ show, asked }) => {
      await show('<input ws-connect="/chat" ws-send hx-trigger="keyup">');
      return asked;
    },
    inHtmx2,
  ),
};
export { FRONT_END_SCENARIOS } from "./front-end.js";
