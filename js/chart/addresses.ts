/** A spec's addresses mean what they do in an output's HTML: "/rows.json" is a route of the kernel's. */
import { type Loader, loader } from "vega";
import { isRootRelative } from "../../widget/protocol/markup.js";
import { clickLink } from "../outputs/links.js";

export type RouteFetch = (path: string) => Promise<Response>;

export function chartLoader(fetchRoute: RouteFetch, signal: AbortSignal): Loader {
  const stock = loader();
  const known = new Map<string, Promise<string>>();
  const urlOf = async (path: string): Promise<string> => {
    const response = await fetchRoute(path);
    // What the kernel has no route for may be the front end's own file.
    if (response.status === 404) return path;
    if (!response.ok) throw new Error(`its route answered ${response.status}`);
    const url = URL.createObjectURL(await response.blob());
    signal.addEventListener("abort", () => URL.revokeObjectURL(url));
    return url;
  };
  const sanitize: Loader["sanitize"] = async (uri, options) => {
    // Vega would follow a link in the front end's own tab. See `followLink`.
    if (options.context === "href") return {} as { href: string };
    if (!isRootRelative(uri)) return stock.sanitize(uri, options);
    // Many marks may show one image.
    const url = (options.context === "image" && known.get(uri)) || urlOf(uri);
    known.set(uri, url);
    return { href: await url };
  };
  return Object.assign(loader(), { sanitize });
}

/** Vega's own check refuses scripts. */
export async function followLink(address: string, inside: Element): Promise<void> {
  clickLink((await loader().sanitize(address, { context: "href" })).href, inside);
}
