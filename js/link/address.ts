/** Each output has an address in the kernel, as a page has one on the web. */
import { OUTPUT_URL } from "../../widget/protocol/markup.js";

export const KERNEL_ORIGIN = "http://localhost";

/** Whether a URL is whole, and at the origin that routes see, as one made from `c.req.url` is. */
export function isKernelUrl(url: string): boolean {
  return URL.canParse(url) && new URL(url).origin === KERNEL_ORIGIN;
}

export function urlOfOutput(root: Element | undefined): string {
  return KERNEL_ORIGIN + (root?.getAttribute(OUTPUT_URL) ?? "/");
}

/** The path and query of a URL in the kernel. Nothing from an output goes to the network. */
export function kernelPath(url: string, root: Element | undefined): string {
  const { host, pathname, search } = new URL(url, urlOfOutput(root));
  if (host === "localhost" || host === location.host) return pathname + search;
  throw new Error(`${url} is outside the kernel. Outputs can ask only the kernel's routes`);
}

/** What pushing a URL to the history means for an output. */
export function moveOutput(root: Element | undefined, url: string): void {
  root?.setAttribute(OUTPUT_URL, kernelPath(url, root));
}
