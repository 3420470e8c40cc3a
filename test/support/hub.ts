import { exec, execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { withLock } from "../../cli/lock.js";
import { startDaemon } from "./daemon.js";
import { emptyJupyterEnv, pythonPath } from "./python.js";
import { pythonExtras } from "./python-extras.js";
import { checkout, cliPath, scratchFolder } from "./scratch.js";
import { freePorts, LAB_FLAGS } from "./server.js";
import { writeSettings } from "./settings.js";

const PROXY_VERSION = "5.3.0";

async function installProxy() {
  const cwd = join(checkout, ".cache", `hub-proxy-${PROXY_VERSION}`);
  const ready = join(cwd, "ready.txt");
  await withLock(`${cwd}.lock`, async () => {
    if (existsSync(ready)) return;
    mkdirSync(cwd, { recursive: true });
    writeFileSync(join(cwd, "package.json"), "{}");
    const flags = "--prefix . --ignore-scripts --no-audit --no-fund";
    await promisify(exec)(`npm install configurable-http-proxy@${PROXY_VERSION} ${flags}`, { cwd });
    writeFileSync(ready, "");
  });
  return join(cwd, "node_modules/configurable-http-proxy/bin/configurable-http-proxy");
}

/** Real JupyterHub on loopback. Anyone who knows `password` gets a JupyterLab in a home of their own. */
export async function startHub() {
  const [packages, proxy] = await Promise.all([pythonExtras("hub"), installProxy()]);
  const folder = scratchFolder("hub");
  const env = { ...emptyJupyterEnv(), PYTHONPATH: packages };
  // As the manual says: once, for all users.
  await promisify(execFile)(process.execPath, [cliPath, "install", "--prefix", folder], { env });
  const settings = join(folder, "settings");
  writeSettings(settings, {});

  const [url, hubUrl, proxyUrl] = (await freePorts(3)).map((port) => `http://127.0.0.1:${port}`);
  const password = randomUUID();
  const config = {
    JupyterHub: {
      bind_url: url,
      hub_bind_url: hubUrl,
      authenticator_class: "dummy",
      spawner_class: "simple",
    },
    ConfigurableHTTPProxy: { command: [process.execPath, proxy], api_url: proxyUrl },
    Authenticator: { allow_all: true },
    DummyAuthenticator: { password },
    SimpleLocalProcessSpawner: { home_dir_template: join(folder, "home", "{username}") },
    Spawner: {
      ip: "127.0.0.1",
      cmd: [pythonPath(), "-m", "jupyterhub.singleuser"],
      args: ["--allow-root", ...LAB_FLAGS],
      http_timeout: 90,
      environment: {
        PYTHONPATH: packages,
        JUPYTER_PATH: join(folder, "share", "jupyter"),
        JUPYTERLAB_SETTINGS_DIR: settings,
      },
    },
  };
  writeFileSync(join(folder, "config.json"), JSON.stringify(config));
  const command = [pythonPath(), "-m", "jupyterhub", "-f", "config.json"];
  const hub = await startDaemon(command, `${url}/hub/health`, { cwd: folder, env });
  const homeOf = (user: string) => join(folder, "home", user);
  return { ...hub, url, password, homeOf, settingsFolder: settings };
}
