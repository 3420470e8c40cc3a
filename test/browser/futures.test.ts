import { expect, test } from "vitest";
import { COUNTER, sharedNotebook, textOf } from "./shared.js";

const { notebook, ask } = await sharedNotebook();
const counter = await notebook.add(COUNTER);

/** Notes, for each comm message that the page sends from now on, the states that name it as parent. */
function recordStatuses() {
  return notebook.panel.evaluateHandle(({ sessionContext }) => {
    const { kernel } = sessionContext.session;
    const states = new Map<string, string[]>();
    let changes = 0;
    kernel.statusChanged.connect(() => changes++);
    kernel.anyMessage.connect((_, { direction, msg }) => {
      const { msg_type, msg_id } = msg.header;
      if (direction === "send" && msg_type === "comm_msg") states.set(msg_id, []);
      if (msg_type === "status")
        states.get(msg.parent_header.msg_id)?.push(msg.content.execution_state);
    });
    return {
      read: () => ({
        sequences: [...new Set([...states.values()].map(String))],
        // A cell keeps its own future, for late output.
        futures: [...kernel._futures.values()]
          .map(({ msg }) => msg.header.msg_type)
          .filter((type) => type !== "execute_request"),
        status: kernel.status,
      }),
      counts: () => ({ sent: states.size, changes }),
    };
  });
}

/** Each click waits for the answer to the one before, so each is a comm message of its own. */
function click(times: number) {
  return counter.locator("button[data-htmx-powered]").evaluate(async (button, times) => {
    for (let count = 0; count < times; count++) {
      await new Promise((done) => {
        button.addEventListener("htmx:finally:request", done, { once: true });
        button.click();
      });
    }
  }, times);
}

const SETTLED = { sequences: ["busy,idle"], futures: [], status: "idle" };

test("after many clicks every busy and idle has arrived, and no future is left", async () => {
  const record = await recordStatuses();
  // More than the kernel lets itself owe.
  await click(1200);
  await textOf(counter).toBe("Count: 1200");
  await expect.poll(() => record.evaluate(({ read }) => read())).toEqual(SETTLED);
  const { sent, changes } = await record.evaluate(({ counts }) => counts());
  expect(sent).toBeGreaterThanOrEqual(1200);
  expect(changes).toBeLessThan(sent / 2);
});

test("clicks during a cell leave the kernel busy, and are settled when it ends", async () => {
  await notebook.setSource(0, "var finish; await new Promise((resolve) => { finish = resolve })");
  await notebook.add(`app.post("/finish", (c) => c.text(String(finish())));
    <button hx-post="/finish">Finish</button>`);
  const before = await ask("n");
  const record = await recordStatuses();
  const state = () => expect.poll(() => record.evaluate(({ read }) => read()));
  await notebook.start(0);
  await state().toMatchObject({ status: "busy" });
  await click(50);
  await textOf(counter).toBe(`Count: ${before + 50}`);
  await state().toMatchObject({ status: "busy" });
  await notebook.output(-1).locator("button").click();
  await state().toEqual(SETTLED);
});
