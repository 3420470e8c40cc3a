import { fileURLToPath } from "node:url";
import { startDaemon } from "../../test/support/daemon.js";
import { freePort } from "../../test/support/server.js";
import { HTMX } from "../programs.js";
import type { Served } from "./apps.js";

/** By name, the page of bench/floor-server.ts. */
export const FLOORS = { floor: "/", "floor with htmx and Hono": "/htmx" };

export async function serveFloor(path: string): Promise<Served> {
  const program = fileURLToPath(new URL("floor-server.js", import.meta.url));
  const port = String(await freePort());
  const url = `http://127.0.0.1:${port}${path}`;
  return { url, ...(await startDaemon([process.execPath, program, port, HTMX], url)) };
}
