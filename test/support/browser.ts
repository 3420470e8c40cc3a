import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { type Browser, chromium } from "playwright-core";
import { findProgram, runProgram } from "../../cli/programs.js";

const NAMES = [
  // The same engine without a window's toolbar, which is itself a page to load for each tab.
  "chromium-headless-shell",
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "chrome",
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
];

/** Chromium from CELLWIRE_BROWSER, else from PATH, else where Playwright downloads it. */
export function browserPath(): string {
  const setting = process.env.CELLWIRE_BROWSER;
  if (!setting) return NAMES.map(findProgram).find(Boolean) ?? chromium.executablePath();
  const path = findProgram(setting);
  if (!path) throw new Error(`CELLWIRE_BROWSER is "${setting}", which is not a program.`);
  return path;
}

/** Root on Debian, as in a container, often has neither a browser's libraries nor any font. */
async function installWithApt() {
  const apt = process.getuid?.() === 0 && findProgram("apt-get");
  if (!apt) return false;
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  const packages = [
    "chromium-headless-shell",
    "fontconfig",
    "fonts-dejavu-core",
    "fonts-liberation",
  ];
  console.error(`Installing ${packages.join(", ")} with apt-get`);
  await runProgram(apt, ["-qq", "update"], env);
  await runProgram(apt, ["-qq", "install", "-y", "--no-install-recommends", ...packages], env);
  return existsSync(browserPath());
}

export async function prepareBrowser() {
  if (existsSync(browserPath()) || (await installWithApt())) return;
  const playwright = dirname(
    createRequire(import.meta.url).resolve("playwright-core/package.json"),
  );
  const install = [join(playwright, "cli.js"), "install", "--no-shell", "chromium"];
  if ((await runProgram(process.execPath, install)).code !== 0) {
    throw new Error("Could not download Chromium. Put one on PATH, or set CELLWIRE_BROWSER.");
  }
}

/** A test's page is gone before optimised code pays off. The benchmark keeps V8's defaults. */
const SHORT_LIVED = process.env.VITEST
  ? ["--js-flags=--no-turbofan --single-threaded-gc --min-semi-space-size=64"]
  : [];

export function launchBrowser(args: string[] = []): Promise<Browser> {
  return chromium.launch({
    executablePath: browserPath(),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      ...SHORT_LIVED,
      ...args,
    ],
  });
}
