import { createHash, randomBytes } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { has } from "./exceptions.js";
import { activated, savedHtml, textOf } from "./shared.js";
import { offlineNotebook } from "./streams-support.js";

const { lab, notebook, page, ask, errorOf } = await offlineNotebook();
const SIZE = 50_000_000;
const sha256 = (bytes: Uint8Array) => createHash("sha256").update(bytes).digest("hex");
const large = randomBytes(SIZE);
const largeFile = join(lab.root, "large é.bin");
writeFileSync(largeFile, large);

const uploader = await notebook.add(`
  import { createHash, randomBytes } from "node:crypto";
  const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");
  let uploads = 0;
  app.post("/k/upload", async (c) => {
    uploads++;
    const { file, note } = await c.req.parseBody();
    return c.html(<>{note} {file.name} {sha256(new Uint8Array(await file.arrayBuffer()))}</>);
  });
  <form hx-post="/k/upload" hx-encoding="multipart/form-data" hx-target="find output"
    hx-on="htmx:before:request -> this.sent = []; htmx:xhr:progress -> this.sent.push(loaded / total)">
    <input name="note" value="ünï" /><input type="file" name="file" /><button>Send</button><output /></form>`);
const form = uploader.locator("form[data-htmx-powered]");
const progress = () => form.evaluate(({ sent }) => sent);

async function send(file: string | object) {
  await form.locator("[type=file]").setInputFiles(file);
  await form.locator("button").click();
}

async function downloadFrom(trigger) {
  const [download] = await Promise.all([page.waitForEvent("download"), trigger.click()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

test("50 MB arrive with the same hash and steady progress, in under three times the memory", async () => {
  const before = await ask("process.memoryUsage.rss()");
  await send(largeFile);
  await expect
    .poll(() => form.locator("output").innerText(), { timeout: 90_000, interval: 200 })
    .toBe(`ünï large é.bin ${sha256(large)}`);
  const shares = await progress();
  expect(shares.length).toBeGreaterThan(50);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.at(-1)).toBe(1);
  const peak = await ask("process.resourceUsage().maxRSS * 1024");
  expect(peak - before).toBeLessThan(3 * SIZE);
});

test("a cancelled upload stops, never reaches its route, and the next one does", async () => {
  const uploads = await ask("uploads");
  await form.evaluate((element) =>
    element.addEventListener("htmx:xhr:progress", function cancel({ detail }) {
      if (detail.loaded < 2e6) return;
      element.removeEventListener("htmx:xhr:progress", cancel);
      element.cancelled = element.dispatchEvent(new Event("htmx:abort"));
    }),
  );
  await send(largeFile);
  await expect
    .poll(() => form.evaluate((f) => f.cancelled && !f.matches(".htmx-request")))
    .toBe(true);
  expect(await ask("uploads")).toBe(uploads);
  expect((await progress()).at(-1)).toBeLessThan(0.1);
  await send({ name: "empty.txt", mimeType: "text/plain", buffer: Buffer.alloc(0) });
  await textOf(form.locator("output")).toBe(`ünï empty.txt ${sha256(Buffer.alloc(0))}`);
  expect(await ask("uploads")).toBe(uploads + 1);
  expect(await uploader.locator("cellwire-error").count()).toBe(0);
});

test("past the limit, a 413 comes before the file has travelled", async () => {
  const uploads = await ask("uploads");
  await ask("configure({ maxRequestBytes: 1e6 })");
  await form.evaluate((element) =>
    element.addEventListener("htmx:response:error", ({ detail }) => {
      element.status = detail.ctx.response.status;
    }),
  );
  await send(largeFile);
  await textOf(uploader.locator("cellwire-error")).toBe(
    "The request holds 50000005 bytes, over the limit of 1000000. Raise it with configure({ maxRequestBytes })",
  );
  expect(await form.evaluate(({ status }) => status)).toBe(413);
  expect((await progress()).at(-1) ?? 0).toBeLessThan(0.2);
  expect(await ask("uploads")).toBe(uploads);
  await ask("configure({ maxRequestBytes: 2 ** 28 })");
});

test("every way to read a form sees all of its files, small or large", async () => {
  const output = await notebook.add(`
    import { bodyLimit } from "hono/body-limit";
    import { validator } from "hono/validator";
    const hashes = async (files) => (await Promise.all(files.map(async (file) => file.type + sha256(Buffer.from(await file.arrayBuffer()))))).join();
    app.post("/k/read/form", async (c) => c.html(hashes((await c.req.formData()).getAll("files"))));
    app.post("/k/read/raw", async (c) => c.html(hashes((await c.req.raw.formData()).getAll("files"))));
    app.post("/k/read/valid", bodyLimit({ maxSize: 5e6 }), validator("form", (form) => form), (c) => c.html(hashes(c.req.valid("form").files)));
    <form enctype="multipart/form-data"><input type="file" name="files" multiple />
      {["form", "raw", "valid"].map((way) => <p hx-post={"/k/read/" + way} hx-trigger="change from:'closest form'" />)}</form>`);
  await activated(output);
  for (const size of [100, 1_200_000]) {
    const buffers = [large.subarray(0, size), Buffer.from("\r\n--\0")];
    const files = buffers.map((buffer, n) => ({ name: `${n}.png`, mimeType: "image/png", buffer }));
    await output.locator("input").setInputFiles(files);
    const expected = buffers.map((buffer) => `image/png${sha256(buffer)}`).join();
    await expect.poll(() => output.locator("p").allInnerTexts()).toEqual(Array(3).fill(expected));
  }
});

test("a file is downloaded by a link, a form, a swap style or a header, and the output stays", async () => {
  const output = await notebook.add(`
    const noise = Buffer.concat([randomBytes(6e6), Buffer.alloc(6e6)]);
    app.get("/k/noise", (c) => c.body(noise, 200, { "content-disposition": "attachment; filename*=UTF-8''bruit%20%C3%A9.bin" }));
    app.all("/k/table.csv", (c) => c.body("a,b\\n1,é\\n", 200, { "content-type": "text/csv" }));
    app.get("/k/page", (c) => c.html("<p>kept</p>"));
    app.post("/k/export", (c) => c.html("Exported", 200, { "HX-Download": "/k/table.csv" }));
    <div><a href="/k/noise">noise</a> <a href="/k/page" download="saved.html">page</a>
      <form method="post" action="/k/table.csv"><button>form</button></form>
      <button hx-get="/k/table.csv" hx-swap="download">style</button><button hx-post="/k/export">header</button></div>`);
  await activated(output);
  const noise = await downloadFrom(output.getByText("noise"));
  expect([noise.name, sha256(noise.bytes)]).toEqual(["bruit é.bin", await ask("sha256(noise)")]);
  expect(await downloadFrom(output.getByText("page"))).toEqual({
    name: "saved.html",
    bytes: Buffer.from("<p>kept</p>"),
  });
  for (const trigger of ["form", "style", "header"]) {
    expect(await downloadFrom(output.getByText(trigger))).toEqual({
      name: "table.csv",
      bytes: Buffer.from("a,b\n1,é\n"),
    });
  }
  await textOf(output).toMatch(/^noise page\s+form\s+styleExported$/);
});

test("a download that fails shows its error and saves no file", async () => {
  const saved = [];
  page.on("download", (download) => saved.push(download.suggestedFilename()));
  const output = await notebook.add(`
    app.get("/k/forbidden", (c) => c.text("Not yours", 403));
    app.get("/k/torn", (c) => c.body(new ReadableStream({ pull: (body) => body.error(new Error("disk")) })));
    <div>{["missing", "forbidden", "torn"].map((name) => <p hx-get={"/k/" + name} hx-trigger="load" hx-swap="download" />)}</div>`);
  const errors = output.locator("cellwire-error");
  await expect
    .poll(() => errors.allInnerTexts())
    .toEqual(["No route answers GET /k/missing", "Not yours", expect.any(String)]);
  await errorOf(errors.last()).toBe("The answer from /k/torn broke off: Error: disk");
  expect(saved).toEqual([]);
});

const widthsIn = (output) =>
  expect.poll(() => output.locator("img").evaluateAll((all) => all.map((img) => img.naturalWidth)));

test("the kernel serves images that are displayed, swapped in or rendered again, and they are saved", async () => {
  const png = await page.evaluate(() =>
    Object.assign(document.createElement("canvas"), { width: 7 }).toDataURL(),
  );
  const output = await notebook.add(`
    app.get("/k/dot.png", (c) => c.body(Buffer.from("${png.split(",")[1]}", "base64"), 200, { "content-type": "image/png" }));
    app.get("/k/bar/:width", (c) => c.body(
      \`<svg xmlns="http://www.w3.org/2000/svg" width="\${c.req.param("width")}" height="9"/>\` + " ".repeat(c.req.query("padding") ?? 0),
      200, { "content-type": "image/svg+xml" }));
    app.get("/k/more", (c) => c.html(<><img src="/k/bar/20?padding=2000000" /><img id="far" src="/k/bar/30" hx-swap-oob="true" /></>));
    const width = signal(40);
    <div><img src="/k/dot.png" /><p hx-get="/k/more" hx-trigger="load" /><i id="far" />{view(() => <img src={"/k/bar/" + width.value} />)}</div>`);
  await widthsIn(output).toEqual([7, 20, 30, 40]);
  await ask("width.value = 50");
  await widthsIn(output).toEqual([7, 20, 30, 50]);
  const alone = await notebook.add(`<img src="/k/dot.png" />`);
  await widthsIn(alone).toEqual([7]);
  if (!has("saving")) return;
  const file = await notebook.save();
  expect(savedHtml(file, -1)).toContain(`src="${png}"`);
  expect(savedHtml(file, -2)).not.toContain("blob:");
});

test("a shown page's relative image is the kernel's, and a failing one says why", async () => {
  const output = await notebook.add(`
    app.get("/k/broken.png", () => { throw new Error("no ink"); });
    app.get("/k/gallery", (c) => c.html(<div><img src="bar/60" /><img src="broken.png" /></div>));
    await show("/k/gallery")`);
  await widthsIn(output).toEqual([60, 0]);
  await errorOf(output.locator("cellwire-error")).toBe(
    `Error: no ink${notebook.lookUpErrors ? "" : " (GET /k/broken.png)"}`,
  );
});
