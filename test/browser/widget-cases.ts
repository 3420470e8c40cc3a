/** Widgets on a bad connection, in failure, and as others have published them. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { INSTALL_TIMEOUT } from "../support/packages.js";
import { pythonExtras } from "../support/python-extras.js";
import { type sharedNotebook, textOf } from "./shared.js";

/** Each click changes a trait, sends a message and invokes a command, all with bytes. */
const COURIER = `
  const posts = [], calls = [];
  const courier = widget({
    state: { clicks: 0, up: Uint8Array.of(), down: Uint8Array.of(0, 255) },
    commands: { flip: (n, [bytes]) => (calls.push(n), [n, [bytes.toReversed()]]) },
    esm: \`export default { render({ model, el, experimental }) {
      el.innerHTML = "<button>Send</button><b></b><i></i><u></u>";
      const [button, state, messages, answers] = el.children;
      const read = (view) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength).join("-");
      const draw = () => { state.textContent = read(model.get("down")); };
      model.on("change:down", draw); draw();
      model.on("msg:custom", (n, [view]) => messages.append(n + ":" + read(view) + " "));
      button.onclick = async () => {
        const n = model.get("clicks") + 1;
        const bytes = () => new DataView(Uint8Array.of(n, 200).buffer);
        model.set("clicks", n); model.set("up", bytes()); model.save_changes();
        model.send(n, undefined, [bytes()]);
        const [echo, [view]] = await experimental.invoke("flip", n, { buffers: [bytes()] });
        answers.append(echo + ":" + read(view) + " ");
      };
    } }\`,
  });
  courier.on("msg:custom", (n, [bytes]) => posts.push([n, ...bytes]));
  const deliver = (n) => { courier.set("down", Uint8Array.of(n, 254)); courier.send(n, [Uint8Array.of(n, 128)]); };
  courier`;

export function widgetCases({
  notebook,
  page,
  ask,
  errorOf,
}: Awaited<ReturnType<typeof sharedNotebook>>) {
  async function expectAllOnce(output, numbers: number[]) {
    const last = numbers.at(-1);
    await textOf(output.locator("u")).toBe(numbers.map((n) => `${n}:200-${n}`).join(" "));
    await textOf(output.locator("i")).toBe(numbers.map((n) => `${n}:${n}-128`).join(" "));
    await textOf(output.locator("b")).toBe(`${last}-254`);
    expect(await ask(`[posts, calls, courier.get("clicks"), [...courier.get("up")]]`)).toEqual([
      numbers.map((n) => [n, n, 200]),
      numbers,
      last,
      [last, 200],
    ]);
  }

  test("across a dropped connection, traits, messages and commands each arrive once", async () => {
    const output = await notebook.add(`let timer, delivered = 0; ${COURIER}`);
    await output.getByRole("button").click();
    await ask("deliver(1)");
    await expectAllOnce(output, [1]);
    // The kernel goes on sending by itself, since nothing can be asked of it meanwhile.
    await ask(
      `void (timer = setInterval(() => courier.set("down", Uint8Array.of(++delivered % 256)), 5))`,
    );
    const drop = await notebook.cutConnection();
    for (const _ of [2, 3]) await output.getByRole("button").click();
    await textOf(output.locator("u")).toBe("1:200-1");
    await drop();
    await textOf(output.locator("u")).toContain("3:200-3");
    await ask("clearInterval(timer), deliver(2), deliver(3)");
    await expectAllOnce(output, [1, 2, 3]);
  });

  test("the failures of a listener, a command and a build are told, to a visitor by id alone", async () => {
    const output = await notebook.add(`
      const frail = widget({ state: { n: 0 }, commands: { fail() { throw new Error("Private command"); } },
        esm: \`export default { render({ model, el, experimental }) {
          el.innerHTML = "<button>Change</button><button>Tell</button><samp></samp>";
          el.children[0].onclick = () => { model.set("n", 1); model.save_changes(); };
          el.children[1].onclick = () => model.send("hello");
          experimental.invoke("fail").catch(({ message }) => el.lastChild.append(message));
        } }\` });
      frail.on("change:n", () => { throw new Error("Private change"); });
      frail.on("msg:custom", async () => { throw new Error("Private message"); });
      frail`);
    const traffic = await notebook.recordTraffic();
    await errorOf(output.locator("samp")).toContain("Private command");
    await output.getByText("Change", { exact: true }).click();
    await errorOf(output).toContain("Private change");
    await output.getByText("Tell", { exact: true }).click();
    await errorOf(output).toContain("Private message");
    const unbuilt = await notebook.add(
      `widget({ esm: 'import "private-package"; export default {}' })`,
    );
    await errorOf(unbuilt.locator("cellwire-error")).toContain("private-package");
    const received = (await traffic()).received.map(({ text }) => text).join();
    expect(/private/i.test(received)).toBe(!notebook.lookUpErrors);
  });

  test("drawdata's module for Python runs unchanged", { timeout: INSTALL_TIMEOUT }, async () => {
    const file = join(await pythonExtras("widgets"), "drawdata", "static", "scatter_widget");
    const output = await notebook.add(`import { pathToFileURL } from "node:url";
      const [esm, css] = [".js", ".css"].map((end) => pathToFileURL(${JSON.stringify(file)} + end));
      const scatter = widget({ esm, css, state: { data: [], brushsize: 40, width: 500, height: 300, n_classes: 2 } });
      scatter`);
    const board = output.locator("svg.dd-scatter-svg");
    await board.hover();
    const { x, y } = await board.boundingBox();
    await page.mouse.down();
    await page.mouse.move(x + 100, y + 100, { steps: 5 });
    await page.mouse.up();
    await expect
      .poll(() => ask(`scatter.get("data")[0]`))
      .toMatchObject({ x: expect.any(Number), y: expect.any(Number), label: "a" });
    await output.getByRole("button", { name: "Reset" }).click();
    await expect.poll(() => ask(`scatter.get("data")`)).toEqual([]);
  });

  test("over a channel that carries JSON alone, bytes still pass both ways", async () => {
    await notebook.reloadWithoutBytes?.();
    const traffic = await notebook.recordTraffic();
    const output = await notebook.add(COURIER);
    for (const n of [1, 2]) {
      await output.getByRole("button").click();
      await ask(`deliver(${n})`);
    }
    await expectAllOnce(output, [1, 2]);
    const { received } = await traffic();
    expect(received.filter(({ isBridge }) => isBridge).length).toBeGreaterThan(2);
    expect(received.filter(({ text, bytes }) => bytes !== text.length)).toEqual([]);
  });
}
