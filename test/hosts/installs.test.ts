import { execFile } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { write } from "../cli/machine.js";
import { type Lab, startLab } from "../support/lab.js";
import { emptyJupyterEnv } from "../support/python.js";
import { checkout, scratchFolder } from "../support/scratch.js";
import type { ServerOptions } from "../support/server.js";

// These tests install real packages from npm and PyPI.
vi.setConfig({ testTimeout: 480_000 });

const COUNTER = `import { app } from "cellwire";
let n = 0;
app.post("/inc", (c) => c.html(\`\${++n}\`));
<button hx-post="/inc" hx-target="find span">Count: <span>{n}</span></button>`;

const repository = scratchFolder("repository");

/** An environment in which the checkout's own tools and npm settings are out of reach. */
function userEnv(): NodeJS.ProcessEnv {
  const env = emptyJupyterEnv();
  const folders = env.PATH?.split(delimiter).filter((folder) => !folder.includes("node_modules"));
  const kept = Object.entries(env).filter(
    ([name]) => !/^npm_(package|config_local_prefix)/.test(name),
  );
  return {
    ...Object.fromEntries(kept),
    PATH: folders?.join(delimiter),
    CELLWIRE_CACHE_DIR: scratchFolder("my cache"),
    npm_config_prefer_offline: "true",
    npm_config_audit: "false",
    npm_config_update_notifier: "false",
  };
}

function run(cwd: string, program: string, ...args: string[]) {
  return promisify(execFile)(program, args, { cwd, env: userEnv() });
}

/** The working tree as a repository of its own, since building in place would empty dist/. */
beforeAll(async () => {
  const { stdout } = await run(checkout, "git", "ls-files", "-zco", "--exclude-standard");
  for (const file of stdout.split("\0")) {
    if (file && existsSync(join(checkout, file)))
      cpSync(join(checkout, file), join(repository, file));
  }
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  await run(repository, "git", "init");
  await run(repository, "git", "add", ".");
  await run(repository, "git", ...author, "commit", "--no-gpg-sign", "--no-verify", "-m", "Copy");
});

async function clone() {
  const folder = scratchFolder("my clone");
  await run(folder, "git", "clone", repository, ".");
  return folder;
}

async function open(options: ServerOptions) {
  const lab = await startLab(options);
  onTestFinished(lab.stop);
  return lab;
}

async function expectCounterToCount(lab: Lab) {
  const notebook = await lab.open([COUNTER]);
  await notebook.run(0);
  const button = notebook.output(0).getByRole("button");
  for (const count of [1, 2]) {
    await button.click();
    await expect.poll(() => button.innerText()).toBe(`Count: ${count}`);
  }
  const result = await notebook.add("n * 21");
  await expect.poll(() => result.innerText()).toContain("42");
  await notebook.close();
}

async function installAndCount(...npmArguments: string[]) {
  const project = scratchFolder("my project");
  write(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
  await run(project, "npm", "install", ...npmArguments);
  const env = userEnv();
  const command = [join(project, "node_modules/.bin/cellwire"), "lab"];
  await expectCounterToCount(await open({ command, env }));
  expect(readdirSync(env.CELLWIRE_CACHE_DIR as string)).not.toContain("jupyterlab");
  expect(existsSync(join(env.JUPYTER_DATA_DIR as string, "kernels"))).toBe(false);
  return project;
}

test("`npm start` in a fresh clone opens the quickstart in a JupyterLab of its own", async () => {
  const [folder, env, broken] = [await clone(), userEnv(), scratchFolder("bin")];
  write(join(broken, "jupyter"), "#!/bin/sh\nexit 1", 0o755);
  env.PATH = broken + delimiter + env.PATH;
  const lab = await open({
    command: ["npm", "--prefix", folder, "start", "--"],
    env,
    root: join(folder, "examples"),
  });
  expect(lab.log()).toContain("Setting up a private Python environment");
  expect(lab.log()).not.toMatch(/npm warn|Fail to get yarn|Collecting |^ \+ jupyterlab==/m);
  const news = "lab/api/settings/@jupyterlab/apputils-extension:notification";
  const { schema } = await (await fetch(`${lab.url}/${news}?token=${lab.token}`)).json();
  expect(schema.properties.fetchNews.default).toBe("false");
  expect((await run(folder, "git", "status", "--porcelain")).stdout).toBe("");
  expect((await fetch(`${lab.url}/api/contents`)).status).toBe(403);

  const page = await lab.context.newPage();
  await page.goto(`${lab.url}/?token=${lab.token}`);
  await page.getByRole("tab", { name: "quickstart.ipynb" }).waitFor({ timeout: 90_000 });
  await page.close();
  await expectCounterToCount(lab);

  await lab.stop();
  await expect
    .poll(() =>
      lab.api("status").then(
        () => "up",
        () => "down",
      ),
    )
    .toBe("down");
});

test("the packed package runs the counter without install scripts, and has its types", async () => {
  const folder = await clone();
  expect((await run(folder, "npm", "ci")).stderr).not.toContain("npm warn");
  const { stdout } = await run(folder, "npm", "pack", "--silent");
  const project = await installAndCount("--ignore-scripts", join(folder, stdout.trim()));
  expect(readdirSync(join(project, "node_modules/cellwire/dist"))).toContain(
    "THIRD-PARTY-NOTICES.txt",
  );
  expect(readdirSync(join(project, "node_modules/cellwire/dist/types"))).not.toContain("cli");

  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: "nodenext",
    jsx: "react-jsx",
    jsxImportSource: "hono/jsx",
  };
  write(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  const { exports } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const subpaths = Object.keys(exports).filter((path) => !path.endsWith(".json"));
  const typed = `import type { FC } from "hono/jsx";
    ${subpaths.map((path) => `import "cellwire${path.slice(1)}";`).join("\n")}
    export const Hello: FC = () => <p>Hello</p>;
    // @ts-expect-error It would pass if app were untyped.
    app.nonsense();`;
  write(join(project, "counter.tsx"), `${COUNTER};\n${typed}`);
  const tsc = join(checkout, "node_modules", ".bin", "tsc");
  expect((await run(project, tsc).catch((failure) => failure)).stdout).toBe("");
});

test("the package installed from a git URL runs the counter", async () => {
  await installAndCount(`git+${pathToFileURL(repository)}`);
});
