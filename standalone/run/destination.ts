/** The file that a run writes. */
import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";

const CAUSES: Record<string, string> = {
  EACCES: "permission is denied",
  EEXIST: "its folder is a file",
  ENOSPC: "the disk is full",
  ENOTDIR: "its folder is a file",
  EROFS: "the file system is read-only",
};

function identityOf(path: string): string | undefined {
  if (!fs.existsSync(path)) return undefined;
  const { dev, ino } = fs.statSync(path, { bigint: true });
  return `${dev} ${ino}`;
}

function naming(path: string, task: () => void): void {
  try {
    task();
  } catch (cause) {
    const { code = "", message } = cause as NodeJS.ErrnoException;
    throw new Error(`Cannot write ${path}: ${CAUSES[code] ?? message}.`, { cause });
  }
}

/** Refuses before the cells run what would otherwise fail after them. It makes nothing. */
export function checkDestination(path: string, input: string): void {
  naming(path, () => {
    const identity = identityOf(path);
    if (identity && identity === identityOf(input)) {
      throw new Error("it is the notebook that is being run. Give -o another file");
    }
    if (identity && !fs.statSync(path).isFile()) throw new Error("it is not a regular file");
    if (identity) fs.accessSync(path, fs.constants.W_OK);
    let folder = dirname(identity ? fs.realpathSync(path) : resolve(path));
    while (!fs.existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
    if (!fs.statSync(folder).isDirectory()) throw new Error(`${folder} is not a folder`);
    fs.accessSync(folder, fs.constants.W_OK);
  });
}

/** A reader finds the old file or the new one, even after a power cut. A link and a mode are kept. */
export function writeAtomically(path: string, text: string): void {
  naming(path, () => {
    const exists = fs.existsSync(path);
    const target = exists ? fs.realpathSync(path) : path;
    fs.mkdirSync(dirname(target), { recursive: true });
    const draft = join(dirname(target), `.cellwire-${randomBytes(6).toString("hex")}.tmp`);
    const mode = exists ? fs.statSync(target).mode : undefined;
    try {
      fs.writeFileSync(draft, text, { flag: "wx", flush: true, mode });
      if (mode !== undefined) fs.chmodSync(draft, mode);
      fs.renameSync(draft, target);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  });
}
