/** Makes dist/cellwire.vsix, which is a zip file. The same sources give the same bytes. */
import { readFileSync, writeFileSync } from "node:fs";
import type { BuildOptions } from "esbuild";
import { zipSync } from "fflate";
import { EXTENSION_PROTOCOL } from "../widget/protocol/vscode.js";
import { Bundler } from "./bundler.js";

const NODE: BuildOptions = { platform: "node", target: "node20", external: ["vscode"] };
const PLUGIN = "extension/node_modules/cellwire-cells";

const CONTENT_TYPES = `<?xml version="1.0" encoding="utf-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
  <Default Extension=".js" ContentType="application/javascript"/>
  <Default Extension=".json" ContentType="application/json"/>
  <Default Extension=".md" ContentType="text/markdown"/>
  <Default Extension=".txt" ContentType="text/plain"/>
  <Default Extension=".vsixmanifest" ContentType="text/xml"/>
</Types>`;

function vsixManifest({ name, publisher, version, displayName }: Record<string, string>): string {
  return `<?xml version="1.0" encoding="utf-8"?>
<PackageManifest Version="2.0.0" xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011">
  <Metadata>
    <Identity Language="en-US" Id="${name}" Version="${version}" Publisher="${publisher}"/>
    <DisplayName>${displayName}</DisplayName>
  </Metadata>
  <Installation><InstallationTarget Id="Microsoft.VisualStudio.Code"/></Installation>
  <Dependencies/>
  <Assets>
    <Asset Type="Microsoft.VisualStudio.Code.Manifest" Path="extension/package.json" Addressable="true"/>
  </Assets>
</PackageManifest>`;
}

function read(path: string): string {
  return readFileSync(path, "utf8");
}

async function bundle(bundler: Bundler, entry: string, options: BuildOptions): Promise<string> {
  const { outputFiles } = await bundler.build({
    entryPoints: [entry],
    write: false,
    minifyWhitespace: true,
    ...options,
  });
  return outputFiles?.[0]?.text as string;
}

export async function buildExtension(): Promise<void> {
  const { version, description, license } = JSON.parse(read("package.json"));
  const manifest = { ...JSON.parse(read("vscode/manifest.json")), version, description, license };
  // TypeScript wants the module itself to be the function.
  const footer = { js: "module.exports = module.exports.init;" };
  const bundler = new Bundler();
  const [extension, renderer, plugin] = await Promise.all([
    bundle(bundler, "vscode/extension.ts", NODE),
    bundle(bundler, "js/frontends/vscode/renderer.ts", { format: "esm", target: "es2022" }),
    bundle(bundler, "vscode/typescript-plugin.ts", { ...NODE, footer }),
  ]);
  const files = {
    "[Content_Types].xml": CONTENT_TYPES,
    "extension.vsixmanifest": vsixManifest(manifest),
    "extension/package.json": JSON.stringify(manifest, null, 2),
    "extension/README.md": read("docs/vscode.md"),
    "extension/LICENSE.txt": read("LICENSE"),
    "extension/THIRD-PARTY-NOTICES.txt": bundler.notices(),
    "extension/extension.js": extension,
    "extension/renderer.js": renderer,
    // Without a renderer, VS Code would show a complaint for each scrap.
    "extension/scraps.js": "export const activate = () => ({ renderOutputItem() {} });",
    [`${PLUGIN}/package.json`]: JSON.stringify({ name: "cellwire-cells", version }),
    [`${PLUGIN}/index.js`]: plugin,
  };
  const entries = Object.entries(files).map(([name, text]) => [name, Buffer.from(text)]);
  // A zip file holds local time, so this is the same in every zone.
  const mtime = new Date(2020, 0, 15, 12);
  writeFileSync("dist/cellwire.vsix", zipSync(Object.fromEntries(entries), { mtime }));
  writeFileSync("dist/vscode.json", JSON.stringify({ protocol: EXTENSION_PROTOCOL }));
}
