import { del, get, mount, patch, post, put } from "cellwire";
import { createTestHost } from "cellwire/testing";
import fc from "fast-check";
import { Hono } from "hono";
import { afterEach, beforeEach, expect, test } from "vitest";
import { z } from "zod";

let host: ReturnType<typeof createTestHost>;
beforeEach(() => {
  host = createTestHost();
});
afterEach(() => host.close());

async function ask(method, url, values?) {
  const response = await host.request(method, url, values);
  return `${response.status} ${await response.text()}`.trim();
}

class Base {
  @get() name() {
    return "base";
  }
  @get() moved() {
    return "old place";
  }
  @get() static version() {
    return "1";
  }
}

class Derived extends Base {
  override name() {
    return "derived";
  }
  @get("/elsewhere") override moved() {
    return "new place";
  }
}

test("methods are routes under their names, and stay methods", async () => {
  const base = new Base();
  const { path, url } = mount(base, { path: "/base" });
  expect([path, url("name"), base.name()]).toEqual(["/base", "/base/name", "base"]);
  expect(await ask("GET", "/base/name")).toBe("200 base");
});

test("inherited, overridden and static methods work", async () => {
  mount(new Derived(), { path: "/d" });
  mount(Derived, { path: "/class" });
  expect(await ask("GET", "/d/name")).toBe("200 derived");
  expect(await ask("GET", "/d/elsewhere")).toBe("200 new place");
  expect(await ask("GET", "/d/moved")).toMatch(/^404/);
  expect(await ask("GET", "/class/version")).toBe("200 1");
});

test("a getter and setter are GET and PUT, and a bad value changes nothing", async () => {
  class Oven {
    #degrees = 180;
    @get() get degrees() {
      return this.#degrees;
    }
    @put(z.number().max(250)) set degrees(value) {
      this.#degrees = value;
    }
  }
  const oven = new Oven();
  const url = mount(oven).url("degrees");
  expect(await ask("PUT", url, { degrees: "200" })).toBe("204");
  expect(await ask("PUT", url, { degrees: "300" })).toMatch(/^422 .*250/);
  expect(await ask("PUT", url, { degrees: "hot" })).toMatch(/^422 .*expected number/);
  expect([oven.degrees, await ask("GET", url)]).toEqual([200, "200 200"]);
});

test("each instance has its own prefix, providers nest, and a mount can be undone", async () => {
  class Parent extends Base {
    child = new Derived();
    api = new Hono().get("/ping", (c) => c.text("pong"));
  }
  const parent = new Parent();
  const [first, second] = [mount(parent), mount(new Parent())];
  expect(first.path).not.toBe(second.path);
  expect(mount(parent.child).url("name")).toBe(`${first.path}/child/name`);
  expect(await ask("GET", `${first.path}/api/ping`)).toBe("200 pong");
  first.unmount();
  expect(await ask("GET", `${first.path}/child/name`)).toMatch(/^404/);
  expect(await ask("GET", `${second.path}/child/name`)).toBe("200 derived");
});

test("mounting on a used path replaces all that was there", async () => {
  const old = mount(new Base(), { path: "/x" });
  mount(
    new Hono().get("/only", (c) => c.text("only")),
    { path: "/x" },
  );
  old.unmount();
  expect(await ask("GET", "/x/name")).toMatch(/^404/);
  expect(await ask("GET", "/x/only")).toBe("200 only");
});

class Items {
  @patch("/items/:id") rename(values) {
    return values;
  }
  @del("/items/:id") remove() {}
  @get() markup({ word }) {
    return <b>{word}</b>;
  }
  @get() plain({ word }) {
    return word;
  }
}

test("any text survives a URL, as a parameter or in the query", async () => {
  const { url } = mount(new Items());
  const parameter = fc
    .string({ unit: "grapheme", minLength: 1 })
    .filter((id) => !/^\.\.?$/.test(id));
  const awkward = fc.constantFrom("a/b", "100%", "%2F", "?#&", "a b+c", "%25");
  await fc.assert(
    fc.asyncProperty(
      fc.oneof(parameter, awkward),
      fc.string({ unit: "grapheme" }),
      async (id, q) => {
        const response = await host.request("PATCH", url("rename", { id, q }));
        expect(await response.json()).toEqual({ id, q });
      },
    ),
    { seed: 1, numRuns: 200 },
  );
});

test("a returned string is text, and JSX is HTML", async () => {
  const { url } = mount(new Items());
  expect(await ask("GET", url("plain", { word: "<i>" }))).toBe("200 &lt;i&gt;");
  expect(await ask("GET", url("markup", { word: "<i>" }))).toBe("200 <b>&lt;i&gt;</b>");
});

test("form values are converted to what the schema wants", async () => {
  const order = z.object({
    code: z.string(),
    count: z.number().int().min(1),
    gift: z.boolean(),
    rush: z.boolean(),
    day: z.date(),
    sizes: z.array(z.number()),
    tags: z.array(z.string()),
    note: z.number().optional(),
  });
  const received = [];
  class Shop {
    @post(order) buy(values) {
      received.push(values);
    }
  }
  const url = mount(new Shop()).url("buy");
  const form = {
    code: "007",
    count: "2",
    gift: "on",
    day: "2024-02-29",
    sizes: [1, 2],
    tags: "a",
    note: "",
  };
  expect(await ask("POST", url, form)).toBe("204");
  expect(await ask("POST", url, { ...form, count: "0" })).toMatch(/^422 count: .*>=1$/);
  expect(received).toEqual([
    {
      code: "007",
      count: 2,
      gift: true,
      rush: false,
      day: new Date("2024-02-29"),
      sizes: [1, 2],
      tags: ["a"],
    },
  ]);
});

test.each([
  [() => mount({}), /found no routes/],
  [() => mount(3), /takes an object or a Hono app/],
  [() => mount(new Items()).url("remove"), /needs the parameter "id"/],
  [() => mount(new Items()).url("remove", { id: ".." }), /\.\./],
  [() => mount(new Items()).url("absent"), /absent/],
  [() => post({}), /takes a path, a Standard Schema/],
])("misuse is a clear error (%#)", (misuse, message) => {
  expect(misuse).toThrow(message);
});
