/** A program of its own, so that what the installers print stays out of the results. */
import { prepareBrowser } from "../test/support/browser.js";
import { installDeno, installPython, installServers } from "./peers.js";

if (process.argv.includes("notebook")) {
  await installPython();
  await installDeno();
}
if (process.argv.includes("serving")) await installServers();
await prepareBrowser();
