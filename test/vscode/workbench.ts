import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { delimiter, dirname, join } from "node:path";
import { json } from "node:stream/consumers";
import { promisify } from "node:util";
import { vi } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { checkout, cliPath, scratchFolder } from "../support/scratch.js";
import { CODE_SERVER } from "./code-server.js";
import { Notebook } from "./notebook.js";

// biome-ignore lint/suspicious/noExplicitAny: These functions run in the extension host.
export type Untyped = any;
export type Workbench = Awaited<ReturnType<typeof startWorkbench>>;

const SETTINGS = {
  // As on the desktop.
  "files.autoSave": "off",
  "window.dialogStyle": "custom",
  "workbench.startupEditor": "none",
  "workbench.editor.enablePreview": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.reduceMotion": "on",
  "chat.disableAIFeatures": true,
  "remote.autoForwardPorts": false,
  "git.enabled": false,
  "extensions.autoCheckUpdates": false,
  "typescript.disableAutomaticTypeAcquisition": true,
};

export function write(path: string, text: string, mode?: number) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode });
}

export function notebookOf(sources: string[]) {
  const cells = sources.map((source, index) => ({
    cell_type: "code",
    execution_count: null,
    id: `cell-${index}`,
    metadata: {},
    outputs: [],
    source,
  }));
  const kernelspec = {
    display_name: "Cellwire (TypeScript)",
    language: "typescript",
    name: "cellwire",
  };
  return { cells, metadata: { kernelspec }, nbformat: 4, nbformat_minor: 5 };
}

/**
 * A new profile of real VS Code with the packaged extension, and one window of it. In the
 * workspace, the folder `project` has Cellwire installed.
 */
export async function startWorkbench(settings: object = {}) {
  const home = scratchFolder("code");
  const [root, bin, data, extensions] = ["my work", "bin", "data", "extensions"].map((name) =>
    join(home, name),
  );
  const socketPath = join(home, "driver.sock");
  const profile = ["--user-data-dir", data, "--extensions-dir", extensions];
  const env = {
    ...process.env,
    PATH: bin + delimiter + process.env.PATH,
    XDG_CONFIG_HOME: home,
    XDG_DATA_HOME: home,
    EXTENSIONS_GALLERY: "{}",
    DRIVER_SOCKET: socketPath,
  };
  mkdirSync(join(root, "project", "node_modules"), { recursive: true });
  symlinkSync(checkout, join(root, "project", "node_modules", "cellwire"));
  write(join(data, "User", "settings.json"), JSON.stringify({ ...SETTINGS, ...settings }));
  cpSync(join(checkout, "test/vscode/driver"), join(extensions, "test.driver-1.0.0"), {
    recursive: true,
  });
  const quoted = [...CODE_SERVER, ...profile].map((word) => `'${word}'`).join(" ");
  write(join(bin, "code"), `#!/bin/sh\nexec ${quoted} "$@"\n`, 0o755);
  const launching = launchBrowser();
  await promisify(execFile)(process.execPath, [cliPath, "install", "--vscode"], { env });

  const flags = ["telemetry", "update-check", "proxy", "workspace-trust"].map(
    (x) => `--disable-${x}`,
  );
  // A closing page's goodbye can be lost, and code-server then keeps its extensions for 3 hours.
  flags.push("--reconnection-grace-time", "5");
  const serve = [join(bin, "code"), "--bind-addr", "127.0.0.1:0", "--auth", "none", ...flags];
  // It ends with its input, and so with this process, however that ends.
  const server = spawn("sh", ["-c", '"$@" & read -r _; kill $!; wait', "sh", ...serve], { env });
  let log = "";
  for (const stream of [server.stdout, server.stderr])
    stream.on("data", (text) => {
      log += text;
    });
  const browser = await launching;
  const context = await browser.newContext({ viewport: { width: 1280, height: 900 } });
  context.setDefaultTimeout(30_000);
  const page = await context.newPage();

  async function stop() {
    await browser.close();
    if (server.exitCode !== null) return;
    server.stdin.end();
    await once(server, "exit");
  }

  /** Calls `task` in the extension host. `notebook` is the open one at `path`. */
  async function evaluate(
    task: (
      host: { vscode: Untyped; notebook: Untyped; pipe: Untyped },
      argument: Untyped,
    ) => unknown,
    argument?: unknown,
    path?: string,
  ): Promise<Untyped> {
    const asking = request({
      socketPath,
      method: "POST",
      agent: false,
      signal: AbortSignal.timeout(90_000),
    });
    asking.end(JSON.stringify({ source: String(task), argument, path }));
    const { value, error }: Untyped = await json((await once(asking, "response"))[0]);
    if (error) throw new Error(error);
    return value;
  }

  async function command(name: string, ...args: unknown[]) {
    await evaluate(
      async ({ vscode }, [name, ...args]) =>
        void (await vscode.commands.executeCommand(name, ...args)),
      [name, ...args],
    );
  }

  /** The notification that holds this text. */
  const notice = (text: string | RegExp) => page.locator(".notification-toast", { hasText: text });

  /** Answers the input box or the list at the top of the window. */
  async function answer(text: string) {
    const input = page.locator(".quick-input-widget input:visible").last();
    await input.fill(text);
    await input.press("Enter");
  }

  let opened = 0;
  /** Writes a notebook, and returns its path. */
  function create(cells: string[] | object, name = `project/notebook-${++opened}.ipynb`) {
    const content = Array.isArray(cells) ? notebookOf(cells) : cells;
    write(join(root, name), `${JSON.stringify(content, null, 1)}\n`);
    return join(root, name);
  }

  /** One that names Cellwire is left to find its kernel itself. */
  async function open(cells: string[] | object, { name }: { name?: string } = {}) {
    const notebook = new Notebook({ page, evaluate, command }, create(cells, name));
    await command("notifications.clearAll");
    await notebook.attach();
    // A cell that is run before the kernel is selected opens the list of kernels instead.
    const { metadata }: Untyped = Array.isArray(cells) ? notebookOf(cells) : cells;
    if (metadata?.kernelspec?.name === "cellwire")
      await page
        .locator(".kernel-action-view-item")
        .filter({ hasText: "Cellwire", visible: true })
        .first()
        .waitFor();
    return notebook;
  }

  try {
    const patience = { timeout: 90_000, interval: 100 };
    const url = await vi.waitUntil(() => /http:\/\/127\.0\.0\.1:\d+/.exec(log)?.[0], patience);
    await page.goto(`${url}/?folder=${encodeURIComponent(root)}`, patience);
    await vi.waitUntil(() => existsSync(socketPath), patience);
    await command("workbench.action.closeSidebar");
  } catch (cause) {
    await stop();
    throw new Error(`VS Code did not start:\n${log}`, { cause });
  }
  return {
    root,
    page,
    context,
    evaluate,
    command,
    notice,
    answer,
    create,
    open,
    stop,
    log: () => log,
  };
}
