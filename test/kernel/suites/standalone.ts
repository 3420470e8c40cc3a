import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { cliPath } from "../../support/scratch.js";
import { folderWith, nodePath, startServe } from "../../support/serve.js";
import { connect, fetchPage } from "../../support/visitor.js";

// Node's versions differ in module hooks, async context and the inspector, on which sessions rest.
const project = () =>
  folderWith({
    "count.ts": "let n: number = 0; export const next = () => ++n;",
    "app.ipynb": [
      `import { app, cache, visitor } from "cellwire"; import { next } from "./count.ts";
const first = await cache("first", () => Math.random());
app.get("/next", async (c) => {
  await new Promise((resolve) => setTimeout(resolve));
  console.log("for", visitor().headers.get("name"));
  return c.json([next(), first]);
});
app.get("/fail", () => { throw new Error("sec" + "ret") });
app.get("/loop", () => { for (;;); });
next()`,
    ],
  });

test("serve keeps visitors apart, hides their errors and stops their loops", async () => {
  const served = await startServe(join(project(), "app.ipynb"), [], {
    CELLWIRE_MAX_LOOP_SECONDS: "2",
  });
  onTestFinished(async () => void (await served.stop("SIGKILL")));
  const arrive = async (name: string) => connect(await fetchPage(served.url, { name }));
  const [ada, bob] = [await arrive("Ada"), await arrive("Bob")];
  await expect.poll(bob.outputs).toContain('"isRunning":false');
  const [, first] = JSON.parse(await ada.request("GET", "/next"));
  expect(JSON.parse(await ada.request("GET", "/next"))).toEqual([3, first]);
  expect(served.log()).not.toMatch(/warning/i);

  for (const route of ["/fail", "/loop"])
    expect(await ada.request("GET", route)).toMatch(/^(?!.*secret).*Something went wrong/s);
  await expect.poll(served.log).toMatch(/secret.*without a pause/s);
  expect(JSON.parse(await bob.request("GET", "/next"))).toEqual([2, first]);
  await expect.poll(bob.outputs).toContain("for Bob");
  expect(bob.outputs()).not.toContain("Ada");
});

test("run saves a notebook's outputs", async () => {
  const folder = project();
  const run = promisify(execFile)(nodePath(), [cliPath, "run", "app.ipynb"], { cwd: folder });
  expect((await run).stderr).not.toMatch(/warning/i);
  const { cells } = JSON.parse(readFileSync(join(folder, "app.out.ipynb"), "utf8"));
  expect(String(cells[0].outputs[0].data["text/plain"])).toBe("1");
});
