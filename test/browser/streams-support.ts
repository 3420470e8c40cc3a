import { afterEach, expect } from "vitest";
import { sharedNotebook } from "./shared.js";

/** A shared notebook whose routes all have `/k/` in their path, which must never reach the network. */
export async function offlineNotebook() {
  const shared = await sharedNotebook();
  const { page, notebook } = shared;
  const urls: string[] = [];
  page.on("request", (request) => urls.push(request.url()));
  page.on("websocket", (socket) => urls.push(socket.url()));
  afterEach(() => {
    expect(urls.splice(0).filter((url) => /^(http|ws).*\/k\//.test(url))).toEqual([]);
    expect(notebook.errors.splice(0)).toEqual([]);
  });
  const clearLastOutput = () => notebook.clearOutput(-1);
  return { ...shared, clearLastOutput };
}
