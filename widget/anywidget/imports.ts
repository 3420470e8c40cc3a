/** Whether a module's source can run in a browser as it is. */

const MAY_IMPORT = /\bimport\b|\bfrom\s*["']/;
/** What a browser resolves by itself. */
export const BROWSER_SPECIFIER = /^((https?|data|blob):|\/\/)/;

export function mayImport(source: string): boolean {
  return MAY_IMPORT.test(source);
}

/** True also of a source that does not parse: it may be TypeScript, and if not, esbuild says where. */
export async function needsBundling(source: string): Promise<boolean> {
  const [{ parse }, { full }] = await Promise.all([import("acorn"), import("acorn-walk")]);
  let isNeeded = false;
  try {
    full(parse(source, { ecmaVersion: "latest", sourceType: "module" }), (node) => {
      const specifier = "source" in node ? Object(node.source).value : undefined;
      if (typeof specifier === "string" && !BROWSER_SPECIFIER.test(specifier)) isNeeded = true;
    });
  } catch {
    return true;
  }
  return isNeeded;
}
