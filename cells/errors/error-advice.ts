const BROWSER_GLOBAL =
  /^(window|document|self|navigator|location|(local|session)Storage|indexedDB|requestAnimationFrame|getComputedStyle|matchMedia|devicePixelRatio|customElements|alert|XMLHttpRequest|DOMParser|FileReader|Image|Audio(Context)?|OffscreenCanvas|((HTML|SVG)\w*)?Element|(Mutation|Resize|Intersection)Observer) is not defined$/;
const STYLE_SHEET = /^Unknown file extension "\.css"/;
/** linkedom's canvas has no context unless a package called `canvas` is installed. */
const NO_CANVAS =
  /^Cannot (read|set) properties of null \((reading|setting) '(fillStyle|globalAlpha|createImageData|(clear|fill)Rect)'\)$/;

/** Advice for an error that is caused by running browser code in Node. */
export function errorAdvice({ name, message }: Error): string | undefined {
  if ((name === "ReferenceError" && BROWSER_GLOBAL.test(message)) || STYLE_SHEET.test(message))
    return '[cellwire] This code needs a browser, and cells run in Node. To run it in the browser, put it in a file and show widget({ entry: "./file.ts" }), from "cellwire/anywidget".';
  if (NO_CANVAS.test(message))
    return "[cellwire] This code draws on a canvas, which Node lacks. To give linkedom one, run %install canvas and restart the kernel.";
  return undefined;
}
