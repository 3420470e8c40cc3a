import { describe, expect, test } from "vitest";
import { htmxCases } from "./htmx-cases.js";
import { HTMX2_CASES } from "./patterns-htmx2.js";
import { activated, textOf } from "./shared.js";
import { offlineNotebook } from "./streams-support.js";

const { notebook, page, ask } = await offlineNotebook();

describe("an output is the page", () => {
  const SITE = `
    const asked = [];
    const Page = ({ colour, children }) => <html><head><title>Site</title><style>{"b { color: " + colour + " }"}</style></head>
      <body hx-headers:inherited="x-site:yes">{children}<button hx-get="where" hx-target="next i">Where</button><i /></body></html>;
    app.use("/k/*", (c, next) => (asked.push(c.req.header()), next()));
    app.get("/k/*/where", (c) => c.html(<>{c.req.header("hx-current-url")} {c.req.header("x-site")}</>));
    app.get("/k/a/", (c) => c.html(<Page colour="rgb(1, 0, 0)"><b>A</b><a href="../b/">Link</a>
      <form method="post" action="/k/form"><input name="q" value="é" /><button>Submit</button></form>
      <a href="/k/nothing">Stay</a><a hx-boost="true" href="/k/body/">Boost</a><a hx-get="/k/body/" hx-select="b" hx-push-url="/k/pushed/">Push</a>
      {["Redirect", "Location", "Refresh"].map((name) => <a hx-post={"/k/header/" + name}>{name}</a>)}</Page>));
    app.get("/k/b/", (c) => c.html(<Page colour="rgb(0, 2, 0)"><b>B{c.req.query("q")}</b></Page>));
    app.get("/k/body/", (c) => c.html(<><b>Body</b><button hx-get="where" hx-target="next i">Where</button><i /></>));
    app.get("/k/nothing", (c) => c.body(null, 204));
    app.post("/k/form", async (c) => c.redirect("/k/b/?q=" + encodeURIComponent((await c.req.parseBody()).q), 303));
    app.post("/k/header/:name", (c) => c.html("ignored", 200, { ["HX-" + c.req.param("name")]: c.req.param("name") === "Refresh" ? "true" : "/k/b/" }));
    await show("/k/a/")`;
  const hostState = () => page.evaluate(() => [location.href, history.length, history.state?.htmx]);

  test.each([
    ["Link", "B", "rgb(0, 2, 0)", "/k/b/ yes", undefined],
    ["Submit", "Bé", "rgb(0, 2, 0)", "/k/b/?q=%C3%A9 yes", undefined],
    ["Redirect", "B", "rgb(0, 2, 0)", "/k/b/ yes", undefined],
    ["Refresh", "A", "rgb(1, 0, 0)", "/k/a/ yes", undefined],
    ["Stay", "A", "rgb(1, 0, 0)", "/k/a/ yes", undefined],
    ["Location", "B", "rgb(0, 2, 0)", "/k/b/ yes", "true"],
    ["Boost", "Body", "rgb(1, 0, 0)", "/k/body/", "true"],
    ["Push", "ABody", "rgb(1, 0, 0)", "/k/pushed/ yes", "true"],
  ])("%s moves the output, and not the host", async (label, text, colour, where, hxRequest) => {
    if (label === "Link") await notebook.add(SITE);
    else await notebook.run(-1);
    const output = await activated(notebook.output(-1));
    const before = await hostState();
    const clicked = await output.getByText(label).elementHandle();
    await clicked.click();
    if (/Push|Stay/.test(label)) await expect.poll(() => clicked.getAttribute("class")).toBe(null);
    else await clicked.waitForElementState("hidden");
    await expect.poll(async () => (await output.locator("b").allInnerTexts()).join("")).toBe(text);
    expect(await ask(`asked.at(-1)["hx-request"]`)).toBe(hxRequest ?? null);
    expect(
      await output
        .locator("b")
        .first()
        .evaluate((b) => getComputedStyle(b).color),
    ).toBe(colour);
    await output.getByText("Where").click();
    await textOf(output.locator("i")).toBe(`http://localhost${where}`);
    expect(await hostState()).toEqual(before);
  });
});

htmxCases({ notebook, page, ask });

describe("markup for htmx 2", () => {
  test("means something else until the setting is on, also in outputs already shown", async () => {
    const output = await notebook.add(`
      app.post("/k/old", (c) => c.html("swapped"));
      <div hx-target="next p"><button hx-post="/k/old">one</button><p /><button hx-post="/k/old">two</button><p /></div>`);
    await output.getByText("one").click();
    await textOf(output.locator("button").first()).toBe("swapped");
    await activated(await notebook.add(`configure({ htmx2: true }); <hr hx-ignore />`));
    await output.getByText("two").click();
    await textOf(output.locator("p").last()).toBe("swapped");
  });

  for (const { name, cell, steps } of HTMX2_CASES) {
    test(name, async () => steps(await activated(await notebook.add(cell))));
  }
});
