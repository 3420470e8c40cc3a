/** One window of real VS Code serves all these suites, in this order. */
import { afterAll, describe } from "vitest";
import { liveNotebook } from "./suites/live-notebook.js";
import { outputs } from "./suites/outputs.js";
import { startWorkbench } from "./workbench.js";

const code = await startWorkbench();
afterAll(code.stop);

describe("outputs", () => outputs(code));
describe("the live notebook", () => liveNotebook(code));
