/**
 * After a reload, a page runs an output's scripts long before `bridge.loadScript` has brought their
 * libraries back. So once a kernel has loaded one, its outputs hold their scripts for the runtime.
 * So does an output whose script uses htmx, which comes with the runtime and must know the output.
 */

/** On an output's root: how many of the kernel's scripts and modules must have been loaded first. */
export const LIBRARIES = "data-cellwire-libraries";
/** Put before a script's type, it makes the script mere data. */
export const HELD_TYPE = "held;";
export const HELD_SCRIPTS = `script[type^="${HELD_TYPE}"]`;
/** On the script below, which is never held. */
export const FALLBACK = "data-cellwire-fallback";

/**
 * Runs held scripts where no runtime comes, as in an export. It keeps the content from before, so
 * that a runtime that was only slow can start over.
 */
export const FALLBACK_SCRIPT =
  `<script ${FALLBACK}>{const root=document.currentScript?.parentElement;setTimeout(async()=>{` +
  "if(!root||root.isAwaited)return;root.htmlBeforeScripts=root.innerHTML;" +
  `for(const held of root.querySelectorAll('${HELD_SCRIPTS}')){` +
  'const script=document.createElement("script");' +
  "for(const{name,value}of held.attributes)script.setAttribute(name,value);" +
  `script.type=script.type.slice(${HELD_TYPE.length});script.text=held.textContent;` +
  "held.replaceWith(script);" +
  "if(script.src)await new Promise(done=>script.onload=script.onerror=done)" +
  "}},4000)}</script>";

export function isExecutable(type: string | null | undefined): boolean {
  return /^(module|(text|application)\/(x-)?(java|ecma)script)?$/i.test(type?.trim() ?? "");
}

export function hasScriptUsingHtmx(html: string): boolean {
  const scripts = html.match(/<script[\s>].*?(<\/script|$)/gis) ?? [];
  return scripts.some((script) => /\bhtmx\b/.test(script));
}

/** In the metadata of the output that gives a notebook its missing widget manager. */
export const ADD_MANAGER = "cellwire-add-manager";
