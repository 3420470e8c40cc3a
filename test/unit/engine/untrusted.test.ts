import { expect, test } from "vitest";
import { serve } from "./visitors.js";

const IMPORTS = `import { app, display, formatters, signal, view, Component, post } from "cellwire";
  import { Button, Chat, Output, Row, Slider, TextInput } from "cellwire/controls";
  const secret = () => Object.assign(new Error("SEC" + "RET"), { query: "SEC" + "RET" });
  const fail = () => { throw secret() }`;

test.each([
  ["a cell", "fail()"],
  ["a cell that throws text", "throw 'SEC' + 'RET'"],
  ["a syntax error", "let SECRET = ;"],
  ["a result", "secret()"],
  ["a result that holds one", "({ deep: [new Map([[1, secret()]])] })"],
  ["content", "<p>{secret()}</p>"],
  ["a rejected display", "display(<p>{Promise.reject(secret())}</p>)"],
  [
    "the console",
    "console.log(secret(), { a: [secret()] }); console.log('%s %o', secret(), secret()); console.dir(secret())",
  ],
  [
    "an assertion",
    "try { require('node:assert').equal('SEC' + 'RET', 1) } catch (e) { console.log(e); display({ e }) }",
  ],
  ["stderr", "console.error(secret().stack); console.trace('SEC' + 'RET')"],
  ["a printed stack", "console.log(secret().stack); console.log(JSON.stringify([secret().stack]))"],
  ["a render", "view(fail)"],
  ["a late render", "view(async () => { await 0; fail() })"],
  ["a formatter", "formatters.register(URL, 'text/html', fail); new URL('http://x')"],
  [
    "an Output",
    "const out = new Output(); out.capture(fail); out.capture(() => console.log(secret())); out",
  ],
  [
    "a logger",
    `import { Logger } from "cellwire/log"; const log = new Logger(); display(log); log.error(secret(), { e: secret() });
    log.write(JSON.stringify({ level: 50, msg: secret().message, err: { stack: secret().stack } }))`,
  ],
  ["a chat", "const chat = new Chat({ reply: fail }); await chat.send('Hi').catch(() => {}); chat"],
  [
    "a widget's build",
    `import { widget } from "cellwire/anywidget"; widget({ entry: __dirname + "/broken.ts" })`,
  ],
  ["a route", "app.post('/a', fail); <button hx-post='/a' />"],
  [
    "a route that throws text",
    "app.post('/a', () => { throw 'SEC' + 'RET' }); <button hx-post='/a' />",
  ],
  [
    "a stream",
    "app.post('/a', () => new Response(new ReadableStream({ pull: fail }))); <button hx-post='/a' />",
  ],
  ["a handler", "<button onClick={fail} />"],
  ["a listener", "new Button({ onClick: fail })"],
  ["a fault in a control's check", "class S extends Slider { parse() { return SECRET } }; new S()"],
])("an untrusted visitor gets only the id of an error in %s", async (_, cell) => {
  const { visit, log } = await serve([IMPORTS, cell], { "broken.ts": "let SECRET = ;" });
  const visitor = await visit({ trusted: false });
  visitor.watchAll();
  for (const url of visitor.urls().filter((url) => !/\/(clear|close|hide|pause)$/.test(url)))
    await visitor.ask("POST", url);
  await visitor.get("/sync");
  const seen = JSON.stringify([visitor.outputs, visitor.messages]);
  expect(seen).not.toMatch(/SECRET|In\[\d|broken\.ts/);
  expect(log.join("")).toContain("SECRET");
  const id = /under the id (\w+)/.exec(seen)?.[1];
  if (!cell.startsWith("console.error")) expect(log.join("")).toContain(`Error ${id}\n`);
});

test("what is meant for the user still shows, and routes are not listed", async () => {
  const { visit, log } = await serve([
    IMPORTS,
    `import { HTTPException } from "hono/http-exception";
    const schema = { "~standard": { version: 1, validate: () => ({ issues: [{ message: "Too short" }] }) } };
    class Form extends Component { @post(schema) save() {} render() { return <form hx-post={this.url("save")} /> } }
    class Even extends Slider { check(n) { if (n % 2) throw new Error("Even numbers only"); return n } }
    app.post("/unlisted", () => { throw new HTTPException(403, { message: "Members only" }) });
    <div>{new Form()}{new Even()}</div>`,
  ]);
  const { ask, urls, get } = await visit({ trusted: false });
  expect((await ask("POST", urls()[0])).text).toContain("Too short");
  expect((await ask("POST", urls()[1], { value: 3 })).text).toBe("Even numbers only");
  expect((await ask("POST", "/unlisted")).text).toBe("Members only");
  expect(await get("/nothing")).toBe("No route answers GET /nothing");
  expect(log).toEqual([]);
});

test.each([
  ["shown", "c", "true"],
  ["shown in a layout", "new Row([<p>{c}</p>])", "true"],
  ["shown, and also hidden elsewhere", "display(c); new Row([c], { hidden: true })", "true"],
  ["shown by a route", "app.get('/', () => <p>{c}</p>); await app.request('/'); 0", "true"],
  ["never shown", "0", "is not shown"],
  ["hidden", "c.hidden = true; c", "is hidden"],
  ["disabled", "c.disabled = true; c", "is disabled"],
  ["in a hidden layout", "new Row([view(() => <p>{c}</p>)], { hidden: true })", "is hidden"],
  [
    "in a hidden layout's template",
    `import { html } from "hono/html"; new Row([html\`<p>\${c}</p>\`], { hidden: true })`,
    "is hidden",
  ],
  [
    "in a hidden Output",
    "const out = new Output({ hidden: true }); out.append(c); out",
    "is hidden",
  ],
  ["in a layout that is never shown", "const row = new Row([c]); 0", "is not shown"],
  [
    "no longer shown",
    "const on = signal(true); display(view(() => on.value && c)); on.value = false",
    "is not shown",
  ],
])("a control that is %s", async (_, cell, expected) => {
  const { visit } = await serve([
    `${IMPORTS}; const c = new Slider(); console.log(c.url("change")); app.get("/changed", () => c.value === 7); 0`,
    cell,
  ]);
  const { ask, get, texts } = await visit();
  const { text } = await ask("POST", texts()[0], { value: 7 });
  expect(await get("/changed")).toBe(String(expected === "true"));
  expect(text).toBe(expected === "true" ? "" : `This control ${expected}.`);
});

test("handlers and component routes take changes only while they can be used", async () => {
  const { visit } = await serve([
    IMPORTS,
    `let count = 0; const off = signal(false);
    class Counter extends Component { @post() up() { count++ } render() { return <b hx-post={this.url("up")} /> } }
    const [undrawn, drawn] = [new Counter(), new Counter()];
    const row = new Row([<button onClick={() => count++} />, new Counter()]);
    app.get("/count", () => count);
    app.get("/off", () => { off.value = row.hidden = true; return "" });
    display(<p hx-post={undrawn.url("up")} />); display(row); display(<button disabled={off} onClick={() => count++} />);
    view(() => <div><a hidden={off.value} onClick={() => count++} />{off.value || drawn}</div>)`,
  ]);
  const { ask, get, urls } = await visit();
  const statuses = () => Promise.all(urls().map(async (url) => (await ask("POST", url)).status));
  expect(await statuses()).toEqual([204, 204, 204, 204, 204, 204]);
  await get("/off");
  expect(await statuses()).toEqual([204, 422, 422, 422, 422, 422]);
  expect(await get("/count")).toBe("7");
  expect(urls()[0]).toMatch(/\/c\w{16}\//);
});
