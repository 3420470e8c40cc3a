/**
 * The outputs' page is taller than the whole notebook, and it is the editor that scrolls. So a
 * dialog in the middle of the page would be out of sight, while blocking every output.
 */
export function centreModals(): void {
  const style = document.head.appendChild(document.createElement("style"));
  style.textContent = ":where(.cellwire dialog:modal) {}";
  const rule = style.sheet?.cssRules[0] as CSSStyleRule;
  const probe = document.createElement("div");
  probe.style.cssText = "position:fixed;inset:0;visibility:hidden";
  document.documentElement.append(probe);

  // Only this observer may know how much of a frame is in sight.
  const observer = new IntersectionObserver(([entry]) => {
    observer.disconnect();
    if (!entry?.isIntersecting) return;
    const { top, height } = entry.intersectionRect;
    rule.style.insetBlock = `${top}px calc(100% - ${top + height}px)`;
    rule.style.maxHeight = `calc(${height}px - 3em)`;
  });
  // Before it opens if that can be, since it takes the focus, which scrolls.
  for (const type of ["pointerdown", "keydown", "beforetoggle", "focusin"])
    document.addEventListener(type, () => observer.observe(probe), true);
}
