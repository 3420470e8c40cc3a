import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { type BuildOptions, type BuildResult, build } from "esbuild";

const NOTICE_FILE = /^(licen[cs]e|copying|notice)/i;

/** Packages that publish a build with their dependencies inside, where esbuild cannot see them. */
const INLINED: Record<string, string[]> = { "d3-delaunay": ["delaunator", "robust-predicates"] };

/** The folder of the package that one of esbuild's inputs belongs to, unless it is our own. */
function packageOf(input: string): string | undefined {
  const path = input.replace(/^factory:/, "node_modules/");
  return /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0];
}

function noticeOf(folder: string): string {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const files = readdirSync(folder).filter((file) => NOTICE_FILE.test(file));
  if (!files.length) throw new Error(`${name} is bundled, but has no licence file in ${folder}`);
  const texts = files.sort().map((file) => readFileSync(`${folder}/${file}`, "utf8").trim());
  return `${name} ${version}\n\n${texts.join("\n\n")}\n`;
}

/** Makes the bundles that ship together, and keeps track of whose code went into them. */
export class Bundler {
  readonly #packages = new Set<string>();

  async build(options: BuildOptions): Promise<BuildResult> {
    const result = await build({ bundle: true, logLevel: "warning", ...options, metafile: true });
    for (const { inputs } of Object.values(result.metafile.outputs)) {
      for (const input of Object.keys(inputs)) {
        const folder = packageOf(input);
        if (!folder) continue;
        this.#packages.add(folder);
        for (const name of INLINED[basename(folder)] ?? [])
          this.#packages.add(`node_modules/${name}`);
      }
    }
    return result;
  }

  /** The licences of all packages in the bundles made so far. */
  notices(): string {
    const notices = [...new Set([...this.#packages].map(noticeOf))].sort();
    return ["Cellwire bundles code from these packages.\n", ...notices].join(
      `\n${"-".repeat(72)}\n\n`,
    );
  }
}
