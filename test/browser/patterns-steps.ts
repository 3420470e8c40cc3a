/** What a user does with each pattern of the example notebook, and what they should then see. */
import { createHash } from "node:crypto";
import type { Locator, Page } from "playwright-core";
import { expect } from "vitest";
import { clickAndAnswer } from "../support/dialogs.js";

export interface Visit {
  demo: Locator;
  page: Page;
  /** Waits for the texts of all that a selector matches, then records the DOM for comparison. */
  sees(selector: string, ...texts: string[]): Promise<void>;
  press(label: string): Promise<void>;
}

const FILE = Buffer.from(Array.from({ length: 700_000 }, (_, index) => index % 251));
const NAMES = "td:first-child";

export const STEPS: Record<string, (visit: Visit) => Promise<void>> = {
  async "active-search"({ demo, sees }) {
    await sees(NAMES, "Phobos", "Deimos", "Io", "Europa");
    await demo.locator("input").pressSequentially("tit");
    await sees(NAMES, "Titan", "Titania");
    await demo.locator("input").fill("pluto");
    await sees(NAMES, "No such moon");
  },

  async "active-validation"({ demo, sees }) {
    await demo.locator("input").fill("titan");
    await sees(".bad", "Saturn already has a Titan");
    await demo.locator("input").fill("<Zoë>");
    await sees(".good", "<Zoë> is free");
  },

  async "linked-selects"({ demo, sees }) {
    await demo.locator("[name=planet]").selectOption("Neptune");
    await sees("[name=moon] option", "Triton", "Proteus");
  },

  async "reset-on-submit"({ demo, sees, press }) {
    await demo.locator("input").fill("Rings");
    await demo.locator("input").press("Enter");
    await sees("li", "Rings");
    await demo.locator("input").pressSequentially("Ice");
    await press("Add");
    await sees("li", "Rings", "Ice");
    expect(await demo.locator("input").inputValue()).toBe("");
  },

  async "file-upload"({ demo, sees, press }) {
    await demo
      .locator("input")
      .setInputFiles({ name: "é.raw", mimeType: "image/x-raw", buffer: FILE });
    await press("Upload");
    const hash = createHash("sha256").update(FILE).digest("hex");
    await sees("p", `é.raw: 700000 bytes, SHA-256 ${hash.slice(0, 12)}…`);
  },

  async "edit-in-place"({ page, sees, press }) {
    await press("Edit");
    await sees("button", "Save", "Cancel");
    await press("Cancel");
    await sees("b", "Voyager 2");
    await press("Edit");
    await sees("button", "Save", "Cancel");
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.type("Cassini\n");
    await sees("b", "Cassini");
  },

  async "delete-in-place"({ demo, sees }) {
    await clickAndAnswer(demo.locator("button").first(), false);
    await clickAndAnswer(demo.locator("button").nth(1), true);
    await sees(NAMES, "Europa", "Triton");
  },

  async "bulk-actions"({ demo, sees, press }) {
    await demo.getByLabel("Io").check();
    await demo.getByLabel("Callisto").check();
    await press("Mark as mapped");
    await sees("td:last-child", "mapped", "planned", "planned", "mapped");
    await demo.getByLabel("Europa").check();
    await press("Skip");
    await sees("td:last-child", "mapped", "skipped", "planned", "mapped");
  },

  async "drag-to-reorder"({ demo, sees }) {
    const stop = (name) => demo.locator("[draggable]", { hasText: name });
    await stop("Io").dragTo(stop("Miranda"));
    await sees("p", "Saved: Titan → Miranda → Io → Triton");
    await stop("Triton").dragTo(stop("Titan"));
    await sees("p", "Saved: Triton → Titan → Miranda → Io");
  },

  async "click-to-load"({ sees, press }) {
    await press("Load more");
    await sees("tr:nth-child(n + 10) td:first-child", "Titan", "Load more");
    await press("Load more");
    await sees("tr:nth-child(n + 15) td:first-child", "Proteus");
  },

  async "infinite-scroll"({ demo, sees }) {
    for (const last of [40, 60]) {
      await demo.getByText("Loading…").evaluate((end) => end.scrollIntoView({ block: "nearest" }));
      await sees("[tabindex] > :nth-last-child(2)", `${last}² = ${last * last}`);
    }
  },

  async "lazy-load"({ sees }) {
    await sees(NAMES, "Ganymede", "Titan", "Callisto");
  },

  async polling({ sees, press }) {
    await press("Count down");
    await sees("p", "Lift-off!");
  },

  async "progress-bar"({ demo, sees, press }) {
    const shown = await demo.evaluateHandle((root) => {
      const values = new Set();
      root.addEventListener("htmx:after:settle", () =>
        values.add(root.querySelector("progress")?.value),
      );
      return values;
    });
    await press("Photograph every moon");
    await sees("span", "15 photographs taken");
    expect(await shown.evaluate((values) => values.has(0))).toBe(true);
  },

  async "one-off-stream"({ sees, press }) {
    await press("Tell me something");
    await sees("p", "On Titan it rains methane, and the lakes fill slowly.");
  },

  async "continuous-stream"({ sees, press }) {
    await sees("small", "Listening");
    await press("Ping");
    await sees("li", "Echo 1");
    await press("Ping");
    await sees("li", "Echo 2", "Echo 1");
  },

  async "two-way-sync"({ demo, sees }) {
    await sees("output", "50%", "50%");
    await demo.getByText("More").first().click();
    await sees("output", "60%", "60%");
    await demo.getByText("Less").last().dblclick();
    await sees("output", "40%", "40%");
  },

  async tabs({ sees, press }) {
    await press("Uranus");
    await sees("[aria-selected=true]:focus, p", "Uranus", "Miranda, Titania, Oberon");
  },

  async dialogs({ demo, page, sees, press }) {
    await press("Choose a landing site");
    await sees("dialog:modal button", "Land");
    await page.keyboard.press("Escape");
    await sees("dialog:modal");
    await press("Choose a landing site");
    await demo.locator("dialog:modal select").selectOption("Titan");
    await press("Land");
    await sees("dialog:modal, span", "Landed on Titan");
  },

  async animations({ demo, sees, press }) {
    const moved = await demo.evaluateHandle((root) => {
      const properties = [];
      root.addEventListener("transitionrun", (event) => properties.push(event.propertyName));
      return properties;
    });
    await press("Next moon");
    await expect.poll(() => moved.jsonValue()).toContain("width");
    await sees("[style*='width: 86px'] + span", "Titan");
  },

  async "keyboard-shortcuts"({ demo, page, sees }) {
    await demo.locator("small").click();
    for (const [key, orbit] of Object.entries({ k: 2, x: 2, j: 1 })) {
      await page.keyboard.press(key);
      await sees("output", `Orbit ${orbit}`);
    }
  },

  async "updating-other-content"({ sees, press }) {
    await press("Collect a sample");
    await press("Collect another");
    await sees("b, li", "2", "24 kg", "Ice from Phobos", "Ice from Deimos");
  },
};
