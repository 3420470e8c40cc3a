/** Scripts that wait for htmx, or for the kernel's libraries. See widget/protocol/scripts.ts. */
import {
  FALLBACK,
  FALLBACK_SCRIPT,
  HELD_SCRIPTS,
  HELD_TYPE,
  hasScriptUsingHtmx,
  isExecutable,
  LIBRARIES,
} from "../../widget/protocol/scripts.js";

export function librariesNeededBy(root: Element): number {
  return Number(root.getAttribute(LIBRARIES));
}

/** Keeps the fallback from running an output's scripts, or undoes what it has drawn. */
export function takeOverScripts(
  root: Element & { isAwaited?: boolean; htmlBeforeScripts?: string },
): void {
  root.isAwaited = true;
  if (root.htmlBeforeScripts !== undefined) root.innerHTML = root.htmlBeforeScripts;
  root.htmlBeforeScripts = undefined;
}

/** In order: one with a `src` holds up those after it. */
export async function runHeldScripts(parent: Element): Promise<void> {
  for (const held of parent.querySelectorAll(HELD_SCRIPTS)) {
    if (!held.isConnected) continue;
    const script = document.createElementNS(held.namespaceURI, "script");
    for (const { name, value } of held.attributes) script.setAttribute(name, value);
    const type = held.getAttribute("type")?.slice(HELD_TYPE.length);
    if (type) script.setAttribute("type", type);
    else script.removeAttribute("type");
    script.textContent = held.textContent;
    held.replaceWith(script);
    if (!script.hasAttribute("src") || script.hasAttribute("nomodule")) continue;
    await new Promise((settled) => {
      for (const event of ["load", "error"]) script.addEventListener(event, settled);
    });
  }
}

/** Readies an output that is being saved, as the kernel does one that it displays. */
export function holdScripts(saved: Element, libraries: number): void {
  if (libraries > 0)
    saved.setAttribute(LIBRARIES, String(Math.max(libraries, librariesNeededBy(saved))));
  else if (!saved.querySelector("script") || !hasScriptUsingHtmx(saved.innerHTML)) return;
  for (const script of saved.querySelectorAll(`script:not([${FALLBACK}])`)) {
    const type = script.getAttribute("type") ?? "";
    if (isExecutable(type)) script.setAttribute("type", HELD_TYPE + type);
  }
  if (saved.querySelector(HELD_SCRIPTS) && !saved.querySelector(`[${FALLBACK}]`))
    saved.insertAdjacentHTML("beforeend", FALLBACK_SCRIPT);
}
