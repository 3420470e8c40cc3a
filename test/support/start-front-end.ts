import { type FrontEnd, type FrontEndName, frontEndName } from "./front-end.js";

const STARTERS: Record<FrontEndName, () => Promise<FrontEnd>> = {
  jupyter: async () => (await import("./shared-lab.js")).sharedLab(),
  served: async () => (await import("./served/site.js")).startSite(),
  vscode: async () => (await import("../vscode/front-end.js")).startVsCode(),
};

/** The front end of the Vitest project that is running. Start one for each test file. */
export function startFrontEnd(): Promise<FrontEnd> {
  return STARTERS[frontEndName]();
}
