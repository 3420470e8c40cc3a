import type { Theme } from "../../widget/protocol/chart-view.js";

export interface PageTheme extends Theme {
  background: string;
  isDark: boolean;
}

const PROBE_STYLE =
  "position:absolute;visibility:hidden;color:var(--cellwire-text,#222);background-color:var(--cellwire-background,#fff);" +
  "font-family:var(--cellwire-font-family,sans-serif);transition:color 1ms";

/** Vega takes colours and not CSS variables, so an element resolves them. */
export function watchTheme(
  parent: Element,
  mayHaveChanged: () => void,
  signal: AbortSignal,
): () => PageTheme {
  const probe = parent.appendChild(document.createElement("span"));
  probe.style.cssText = PROBE_STYLE;
  probe.addEventListener("transitionend", mayHaveChanged);
  // A page that hides itself to switch themes, as JupyterLab does, may run no transition.
  const marks = new MutationObserver(mayHaveChanged);
  for (const root of [document.documentElement, document.body])
    marks.observe(root, { attributes: true });
  signal.addEventListener("abort", () => marks.disconnect());
  return () => {
    const { color, backgroundColor, fontFamily } = getComputedStyle(probe);
    const [red = 0, green = 0, blue = 0] = color.match(/[\d.]+/g)?.map(Number) ?? [];
    return {
      text: color || "#222",
      tint: (opacity) => `rgba(${red},${green},${blue},${opacity})`,
      font: fontFamily || "sans-serif",
      background: backgroundColor || "#fff",
      isDark: red + green + blue > 384,
    };
  };
}
