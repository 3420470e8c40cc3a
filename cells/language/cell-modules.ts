import type { SourceFile } from "typescript-service";
import { type Reading, readings } from "../transform/readings.js";
import { declaredNames, isAugmentation, type NameKind } from "./declared-names.js";
import { ts } from "./typescript.js";

/** A cell that is run again and again on its own result would otherwise keep every run. */
const MAX_CHAIN = 200;
/** How many of the latest cells stay loaded, with their imports, even if no request needs them. */
const MAX_LOADED = 200;
/** The prefix of generated names and files. */
export const HIDDEN = "__cellwire";

/** A cell as TypeScript sees it: a module that imports the earlier cells' names that it uses. */
export interface CellModule {
  path: string;
  text: string;
  uses: Set<CellModule>;
  chain: number;
}

/** The cell being asked about. */
export interface Draft extends CellModule {
  toModule(offset: number): number;
  /** Converts to an offset in the cell. It is negative within the generated imports. */
  toCell(offset: number): number;
}

interface Parsed {
  reading: Reading;
  file: SourceFile;
  errors: number;
}

/** The reading with the fewest syntax errors, since a cell that is being typed has some. */
function parse(code: string): Parsed {
  let best: Parsed | undefined;
  for (const reading of readings(code)) {
    for (const extension of reading.needsJsx ? [".tsx"] : [".tsx", ".ts"]) {
      const file = ts.createSourceFile(extension, reading.text, ts.ScriptTarget.Latest);
      const errors = (file as { parseDiagnostics?: unknown[] }).parseDiagnostics?.length ?? 0;
      if (errors === 0) return { reading, file, errors };
      // An unfinished tag reads as a cast with fewer errors.
      if (!best || (extension === ".tsx" && errors < best.errors)) best = { reading, file, errors };
    }
  }
  return best as Parsed;
}

/** The cells that have run and whose declarations are still in use. */
export class CellModules {
  readonly #folder: string;
  readonly #owners = new Map<string, { module: CellModule; kind: NameKind }>();
  readonly #augmentations = new Map<string, CellModule>();
  #serial = 0;

  constructor(folder: string) {
    this.#folder = folder;
  }

  add(code: string): void {
    const { file } = parse(code);
    const names = declaredNames(file);
    const module = this.#toModule(String(++this.#serial), file, names, MAX_CHAIN);
    module.text += `\n;export { ${[...names.keys()].map((name) => `${name} as ${HIDDEN}${name}`)} };`;
    for (const [name, kind] of names) {
      this.#owners.delete(name);
      this.#owners.set(name, { module, kind });
    }
    for (const node of file.statements.filter(isAugmentation)) {
      this.#augmentations.set(node.getText(file), module);
    }
  }

  draft(code: string): Draft {
    const { file, reading } = parse(code);
    const module = this.#toModule("draft", file, declaredNames(file), Infinity, this.#indexPath);
    const shift = module.text.length - file.text.length;
    const [inserted, added] = [reading.insertedAt ?? Infinity, reading.inserted.length];
    return {
      ...module,
      toModule: (offset) => shift + offset + (offset > inserted ? added : 0),
      toCell: (offset) => offset - shift - (offset - shift > inserted ? added : 0),
    };
  }

  names(): [string, NameKind][] {
    return [...this.#owners].map(([name, { kind }]) => [name, kind]);
  }

  /** The modules to load for a question about `draft`. */
  around(draft: Draft): Set<CellModule> {
    const latest = [...this.#owners.values()].slice(-MAX_LOADED).map(({ module }) => module);
    const modules = new Set([...this.#augmentations.values(), ...latest, ...draft.uses]);
    for (const { uses } of modules) for (const used of uses) modules.add(used);
    return modules.add(this.#indexOf(modules)).add(draft);
  }

  get #indexPath(): string {
    return `${this.#folder}/${HIDDEN}-index.ts`;
  }

  /**
   * Passes on the names of `modules`. A draft imports this alone, whichever names it mentions,
   * since TypeScript builds its program anew when the list of a file's imports changes.
   */
  #indexOf(modules: Set<CellModule>): CellModule {
    const lines = [...this.#owners]
      .filter(([, { module }]) => modules.has(module))
      .map(
        ([name, { module }]) => `export { ${HIDDEN}${name} } from ${JSON.stringify(module.path)};`,
      );
    return { path: this.#indexPath, text: lines.join("\n"), uses: new Set(), chain: 0 };
  }

  #toModule(
    id: string,
    file: SourceFile,
    own: Map<string, NameKind>,
    maxChain: number,
    index?: string,
  ): CellModule {
    const uses = new Set<CellModule>();
    const imports = new Map<string, string[]>(index ? [[index, []]] : []);
    let [variables, chain] = ["", 0];
    for (const name of new Set(file.text.match(/[$\p{ID_Continue}]+/gu))) {
      const owner = this.#owners.get(name);
      if (!owner || owner.module.chain >= maxChain) continue;
      // As in `type User = z.infer<typeof User>`, a type leaves the value of its name alone.
      const keepsValue = own.get(name) === "type" && owner.kind !== "type";
      if (own.has(name) && !keepsValue) continue;
      const [exported, from] = [HIDDEN + name, index ?? owner.module.path];
      // An import cannot be assigned to, so a variable is declared again.
      const isVariable = keepsValue || owner.kind === "variable";
      if (isVariable) variables += `declare let ${name}: typeof ${exported};`;
      if (!imports.has(from)) imports.set(from, []);
      imports.get(from)?.push(isVariable ? exported : `${exported} as ${name}`);
      uses.add(owner.module);
      chain = Math.max(chain, owner.module.chain + 1);
    }
    const path = `${this.#folder}/${HIDDEN}-${id}${file.fileName}`;
    const head = [...imports].map(
      ([from, names]) => `import { ${names} } from ${JSON.stringify(from)};`,
    );
    return { path, text: `${head.join("")}${variables}\n${file.text}`, uses, chain };
  }
}
