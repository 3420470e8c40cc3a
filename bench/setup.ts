/** A program of its own, so that what the installers print stays out of the results. */
import { prepareBrowser } from "../test/support/browser.js";
import { installDeno, installPython } from "./peers.js";

await installPython();
await installDeno();
await prepareBrowser();
