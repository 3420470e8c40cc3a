import { expect, test } from "vitest";
import { jsonOf, run, sharedKernel } from "../fixture.js";

const kernel = sharedKernel();

async function question(id: string, prompt: string) {
  const { content } = await kernel.waitFor(
    (m) => m.parent === id && m.type === "input_request" && m.content.prompt === prompt,
  );
  return content;
}
const answer = (value: string) => kernel.send("input_reply", { value }, { channel: "stdin" });

test.each([
  ['prompt("Name")', "Name", false, "Zoë 😀", "Zoë 😀"],
  ['prompt("Name", { password: true })', "Name", true, "secret", "secret"],
  ['prompt("Name", "nobody")', "Name [nobody]", false, "", "nobody"],
])("%s asks the front end", async (call, prompt, password, typed, value) => {
  const done = kernel.execute(`const given = await ${call}`);
  expect(await question(done.id, prompt)).toEqual({ prompt, password });
  answer(typed);
  expect((await done).outputs).toEqual([]);
  expect(await jsonOf(kernel, "given")).toBe(value);
});

test("questions are asked in turn, and the cell waits for those it does not await", async () => {
  const done = kernel.execute('const both = Promise.all([prompt("A"), prompt("B")])');
  for (const name of ["A", "B"]) {
    await question(done.id, name);
    answer(name.toLowerCase());
  }
  await done;
  expect(await jsonOf(kernel, "await both")).toEqual(["a", "b"]);
});

test("an interrupt ends the question, and the next one works", async () => {
  const first = kernel.execute('await prompt("A")');
  await question(first.id, "A");
  await kernel.interrupt();
  expect((await first).reply.ename).toBe("Interrupted");
  const second = kernel.execute('Number(await prompt("B"))');
  await question(second.id, "B");
  answer("5");
  expect((await second).result).toBe("5");
});

test("it is an error where no one can answer", async () => {
  const { error } = await kernel.execute("await prompt()", { allow_stdin: false });
  expect(error?.evalue).toContain("this front end allows no input");
  await run(kernel, "let go; const late = new Promise((r) => { go = r }).then(() => prompt())");
  expect((await kernel.execute("go(); await late")).error?.evalue).toContain(
    "its cell has finished",
  );
});
