import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { setTimeout } from "node:timers/promises";
import { jupyterEnv, pythonPath } from "./python.js";
import { scratchFolder } from "./scratch.js";

export interface ServerOptions {
  /** JupyterLab, or Notebook 7. */
  app?: "lab" | "notebook";
  /** A prefix for all of the server's addresses, such as "/user/ada". */
  baseUrl?: string;
  /** More arguments for Jupyter. */
  args?: string[];
  /** What to run in place of the test Python's Jupyter, such as `cellwire lab`. */
  command?: string[];
  /** In place of `jupyterEnv()`. */
  env?: NodeJS.ProcessEnv;
  /** The folder that `command` serves of its own accord, in place of a scratch folder. */
  root?: string;
}

export type Server = Awaited<ReturnType<typeof startServer>>;

const STOP_MS = 10_000;

/** For a JupyterLab that tests can drive, and that makes no calls to the internet. */
export const LAB_FLAGS = [
  "--LabApp.expose_app_in_browser=True",
  "--JupyterNotebookApp.expose_app_in_browser=True",
  "--LabApp.news_url=None",
  "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
  "--LabApp.extension_manager=readonly",
  "--LanguageServerManager.autodetect=False",
  // Each page would otherwise ask for a check of whether JupyterLab needs rebuilding.
  "--ServerApp.tornado_settings={'page_config_data': {'buildCheck': False, 'buildAvailable': False}}",
];

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await new Promise((closed) => server.close(closed));
  return port;
}

/** No two alike. */
export async function freePorts(count: number) {
  const ports = new Set<number>();
  while (ports.size < count) ports.add(await freePort());
  return [...ports];
}

/** Real Jupyter on loopback, with its default limits and without its calls to the internet. */
export async function startServer(options: ServerOptions = {}) {
  const { app = "lab", args = [], command, env, root = scratchFolder("notebooks") } = options;
  const settingsFolder = scratchFolder("settings");
  const token = randomUUID();
  const port = await freePort();
  const url = `http://127.0.0.1:${port}${options.baseUrl ?? ""}`;
  const [program, ...start] = command ?? [pythonPath(), "-m", app === "lab" ? "jupyterlab" : app];
  const flags = [
    "--no-browser",
    ...(!command && process.getuid?.() === 0 ? ["--allow-root"] : []),
    "--ServerApp.ip=127.0.0.1",
    `--ServerApp.port=${port}`,
    "--ServerApp.port_retries=0",
    ...(options.baseUrl ? [`--ServerApp.base_url=${options.baseUrl}`] : []),
    ...(options.root ? [] : [`--ServerApp.root_dir=${root}`]),
    `--IdentityProvider.token=${token}`,
    ...LAB_FLAGS,
  ];
  const child = spawn(program, [...start, ...flags, ...args], {
    cwd: root,
    env: { ...(env ?? jupyterEnv()), JUPYTERLAB_SETTINGS_DIR: settingsFolder },
    stdio: ["ignore", "pipe", "pipe"],
  });
  let log = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (log += text));
  child.on("error", (error) => (log += error.message));
  const exited = new Promise((done) => child.on("exit", done).on("error", done));
  const terminate = () => child.kill();
  const kill = () => child.kill("SIGKILL");
  process.once("exit", terminate);

  /** Calls Jupyter's REST API, as in `api("kernels")`. */
  const api = (path: string, init?: RequestInit) =>
    fetch(`${url}/api/${path}`, { ...init, headers: { authorization: `token ${token}` } });

  while (!(await api("status").catch(() => undefined))?.ok) {
    const ended = await Promise.race([exited.then(() => true), setTimeout(50, false)]);
    if (ended) throw new Error(`Jupyter did not start:\n${log}`);
  }

  async function stop() {
    process.off("exit", terminate);
    terminate();
    // Stopped in the middle of a request, Jupyter can wait for ever on one of its own idle threads.
    const hung = setTimeout(STOP_MS, true, { ref: false });
    if (await Promise.race([exited.then(() => false), hung])) kill();
    await exited;
  }
  return { app, url, token, root, settingsFolder, api, log: () => log, stop, kill };
}
