import { version } from "./package.js";
import { UsageError } from "./usage-error.js";

interface Command {
  usage: string;
  summary: string;
  details?: string;
  /** `run` returns the exit code. */
  load(): Promise<{ run(args: string[]): Promise<number> }>;
}

const commands: Record<string, Command> = {
  lab: {
    usage: "[Jupyter's arguments]",
    summary: "Open JupyterLab with the Cellwire kernel",
    details: `Uses your JupyterLab if it has anywidget, and otherwise installs a private one.
Arguments go to JupyterLab unchanged; --help-all lists them.`,
    load: () => import("./lab.js"),
  },
  serve: {
    usage: "<notebook or folder> [options]",
    summary: "Serve notebooks as web apps, with Node alone",
    details: `  --port <number>    default: 8400, or the next that is free
  --host <address>   default: 127.0.0.1. Another needs --password or --public
  --password         ask visitors for the one in CELLWIRE_PASSWORD, or typed here
  --public           let in anyone who can reach the address
  --base-url <path>  serve under a path, such as /apps
  --shared           give all visitors one state
  --watch            reload when a notebook, or a file that it imports, is saved
  --no-browser       do not open a browser

Behind a proxy, name the site in CELLWIRE_HOSTS, such as apps.example.org.`,
    load: () => import("./serve.js"),
  },
  run: {
    usage: "<notebook> [options]",
    summary: "Run a notebook and save the result, with Node alone",
    details: `  -o <file>        a notebook (.ipynb) or a page (.html). Default: <name>.out.ipynb
  -p <name=value>  override a value of the cell tagged "parameters". May be repeated

If a cell fails, the outputs so far are saved, and the exit code is 1.`,
    load: () => import("./run.js"),
  },
  install: {
    usage: "[options]",
    summary: "Register the kernel with your own Jupyter",
    details: `  --user             for your account (the default)
  --sys-prefix       in the Python environment of the jupyter on PATH
  --prefix <folder>  in <folder>/share/jupyter
  --vscode           install the VS Code extension instead, which needs no Jupyter`,
    load: () => import("./install.js"),
  },
  doctor: {
    usage: "",
    summary: "Say what is missing and how to mend it",
    load: () => import("./doctor.js"),
  },
  scraps: {
    usage: "<file or folder>",
    summary: "Print the values that notebooks have recorded",
    details: `  --json  print whole values as JSON, in place of a table

What cannot be read is named on standard error, and the exit code is then 1.`,
    load: () => import("./scraps.js"),
  },
  kernel: {
    usage: "<connection file>",
    summary: "Run the kernel (Jupyter does this for you)",
    // main.ts has already started the kernel if a file was given.
    load: () => Promise.reject(new UsageError("The kernel needs a connection file.")),
  },
};

function overview(): string {
  const rows = Object.entries(commands).map(([name, c]) => [`${name} ${c.usage}`, c.summary]);
  rows.push(
    ["-h, --help", "Show this, or a command's options"],
    ["-v, --version", "Show the version"],
  );
  const width = Math.max(...rows.map(([usage = ""]) => usage.length));
  const lines = rows.map(([usage = "", summary]) => `  ${usage.padEnd(width)}  ${summary}`);
  return `Usage: cellwire <command>\n\n${lines.join("\n")}`;
}

function helpFor(name: string, { usage, summary, details }: Command): string {
  return [`Usage: cellwire ${name} ${usage}`.trim(), `${summary}.`, details].join("\n\n").trim();
}

/** Runs one command line and returns its exit code: 2 for a mistake in it, 1 for a failure. */
export async function runCommand(name: string | undefined, args: string[]): Promise<number> {
  if (name === "--version" || name === "-v") return print(version());
  if (name === undefined || ["--help", "-h", "help"].includes(name)) return print(overview());
  const command = Object.hasOwn(commands, name) ? commands[name] : undefined;
  if (command && (args.includes("--help") || args.includes("-h"))) {
    return print(helpFor(name, command));
  }
  try {
    if (!command) throw new UsageError(`Unknown command "${name}".`);
    return await (await command.load()).run(args);
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    console.error(`cellwire: ${String(message).replace(/^\[cellwire\] /, "")}`);
    if (!(error instanceof UsageError || String(code).startsWith("ERR_PARSE_ARGS"))) return 1;
    console.error(`\n${command ? helpFor(name, command) : overview()}`);
    return 2;
  }
}

function print(text: string): number {
  console.log(text);
  return 0;
}
