/** One Jupyter server and one browser for all the files of a worker. Pages are not shared. */
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type Lab, startLab } from "./lab.js";

let starting: Promise<Lab> | undefined;

async function startForWorker() {
  const lab = await startLab();
  // How Vitest ends a worker.
  process.once("SIGTERM", lab.kill);
  return lab;
}

async function leaveAsFound({ context, api, root }: Lab) {
  for (const page of context.pages()) await page.close();
  await context.clearPermissions();
  await context.unrouteAll();
  for (const kind of ["sessions", "kernels"])
    for (const { id } of await (await api(kind)).json())
      await api(`${kind}/${id}`, { method: "DELETE" });
  for (const name of readdirSync(root)) rmSync(join(root, name), { recursive: true });
}

/** As `startLab()` with no options: an empty folder, no kernels and an empty log. */
export async function sharedLab(): Promise<Lab> {
  starting ??= startForWorker();
  const lab = await starting;
  const logged = lab.log().length;
  return { ...lab, log: () => lab.log().slice(logged), stop: () => leaveAsFound(lab) };
}
