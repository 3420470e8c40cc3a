import { afterAll, beforeAll, expect, test } from "vitest";
import type { Notebook } from "../notebook.js";
import type { Workbench } from "../workbench.js";

export function outputs(code: Workbench) {
  let notebook: Notebook;
  beforeAll(async () => {
    notebook = await code.open([]);
  });
  afterAll(() => notebook.close());

  test("a GET reaches the kernel", async () => {
    const output = await notebook.add(`import { app } from "cellwire";
      let n = 0;
      app.get("/inc", (c) => c.html(String(++n)));
      <button hx-get="/inc">0</button>`);
    await output.getByRole("button").click();
    await expect.poll(() => output.innerText()).toBe("1");
  });
}
