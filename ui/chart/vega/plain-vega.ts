import { loader } from "vega";
import { createView, LIGHT } from "../../../widget/protocol/chart-view.js";

/** A spec in Vega's own language, which a `Chart` does not take, as SVG. It reads no file or URL. */
export async function drawPlainVega(spec: object): Promise<string> {
  let failure: unknown;
  const offline = Object.assign(loader(), {
    sanitize: (url: string) => {
      failure ??= new Error(
        `[cellwire] A served Vega spec cannot load ${url}. Give it the values.`,
      );
      return Promise.reject(failure);
    },
  });
  const options = { renderer: "none", loader: offline } as const;
  const view = createView({ background: "white", ...spec }, LIGHT, options, (error) => {
    failure ??= error;
  });
  try {
    const svg = await view.toSVG();
    if (failure) throw failure;
    return svg;
  } finally {
    view.finalize();
  }
}
