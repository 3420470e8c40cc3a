/** Runs in the page's head, and keeps what a visitor does before the runtime is there. */
import { OUTPUT } from "../../../widget/protocol/markup.js";
import { PROMPT_CLASS } from "../../../widget/protocol/web.js";

type Root = Element & { early?: Event[] };

// Until it is activated, an output keeps clicks, input, changes and submits by handlers of its own.
for (const type of ["keydown", "keyup", "dblclick", "search"]) {
  addEventListener(type, (event) => {
    const root: Root | null = (event.target as Element).closest?.(`[${OUTPUT}][onclick]`);
    if (!root) return;
    root.early ??= [];
    root.early.push(event);
  });
}

addEventListener("submit", (event) => {
  const form = event.target as HTMLFormElement;
  if (!form.matches(`.${PROMPT_CLASS}`)) return;
  event.preventDefault();
  // The mark by which the page finds the answers that it has yet to deliver.
  form.inert = true;
});
