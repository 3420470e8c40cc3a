/** What the library's sliders do in the browser, without waiting for the kernel. */

/** The readout follows the hand. `valueOf` gives what a handle is to count as. */
export function showReadout(input: Element, readValue: (handle: HTMLInputElement) => string): void {
  const slider = input.closest(".cw-slider");
  const readout = slider?.querySelector<HTMLElement>("[data-digits]");
  if (!slider || !readout) return;
  const text = [...slider.querySelectorAll<HTMLInputElement>("[type=range]")]
    .map((handle) => Number(readValue(handle)).toFixed(Number(readout.dataset.digits)))
    .join(" – ");
  const node = readout.firstChild;
  // In the text node that is there, which patches go on writing to.
  if (node && node.nodeValue !== text) node.nodeValue = text;
}

/** Of two handles on one track, neither passes the other. */
export function keepApart(moved: Element): void {
  if (!moved.matches(".cw-range [type=range]")) return;
  const [low, high] = (moved.parentNode as Element).querySelectorAll("input");
  if (low && high && Number(low.value) > Number(high.value))
    (moved as HTMLInputElement).value = (moved === low ? high : low).value;
}
