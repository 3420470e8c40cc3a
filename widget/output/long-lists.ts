const LONG = 100;

/** Of a very long list of sliders, what is out of view need not be laid out. */
export const LONG_LIST_CSS: string =
  `:not(.cw-row) > .cw-slider:nth-child(n + ${LONG}):not(.cw-vertical) ` +
  "{ content-visibility: auto; contain-intrinsic-height: auto 28px; overflow-clip-margin: 4px }";

export function mayHoldLongList(html: string): boolean {
  return html.split("cw-slider", LONG + 1).length > LONG;
}
