/** The chart as it is shown, for the saved notebook. */

const MAX_CHARACTERS = 400_000;
const MAX_PIXELS = 2_000_000;

/** `width` is the size to show it at, and `background` keeps it readable in any theme. */
export function pictureHtml(
  drawn: HTMLCanvasElement,
  width: number,
  background: string,
  alt: string,
): string {
  const canvas = document.createElement("canvas");
  let scale = Math.min(1, Math.sqrt(MAX_PIXELS / (drawn.width * drawn.height)));
  let source: string;
  do {
    canvas.width = Math.ceil(drawn.width * scale);
    canvas.height = Math.ceil(drawn.height * scale);
    const context = canvas.getContext("2d") as CanvasRenderingContext2D;
    context.fillStyle = background;
    context.fillRect(0, 0, canvas.width, canvas.height);
    context.drawImage(drawn, 0, 0, canvas.width, canvas.height);
    source = canvas.toDataURL();
    if (source.length > MAX_CHARACTERS) source = canvas.toDataURL("image/jpeg", 0.8);
    scale *= 0.7;
  } while (source.length > MAX_CHARACTERS);
  // In a document without a window, the image is not decoded.
  const image = document.implementation.createHTMLDocument().createElement("img");
  Object.assign(image, { src: source, alt, width });
  image.style.cssText = "max-width:100%;height:auto";
  return image.outerHTML;
}
