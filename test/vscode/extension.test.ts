/** One window of real VS Code serves all these suites, in this order. */

import { afterAll, describe } from "vitest";
import { commands } from "./suites/commands.js";
import { editing } from "./suites/editing.js";
import { files } from "./suites/files.js";
import { lifetime } from "./suites/lifetime.js";
import { liveNotebook } from "./suites/live-notebook.js";
import { outputs } from "./suites/outputs.js";
import { running } from "./suites/running.js";
import { setup } from "./suites/setup.js";
import { startWorkbench } from "./workbench.js";

const code = await startWorkbench();
afterAll(code.stop);

describe("setup", () => setup(code));
describe("running", () => running(code));
describe("editing", () => editing(code));
describe("outputs", () => outputs(code));
describe("the live notebook", () => liveNotebook(code));
describe("files", () => files(code));
describe("commands", () => commands(code));
// Last, since it closes the window.
describe("lifetime", () => lifetime(code));
