const LIST_ID = "cellwire-warnings";
const LIST_STYLE =
  "position:fixed;right:16px;bottom:40px;z-index:1000;display:grid;gap:8px;max-width:420px";
const STYLE =
  "padding:8px 12px;border:1px solid var(--jp-border-color1,#bbb);" +
  "border-left:4px solid var(--jp-warn-color1,#f57c00);background:var(--jp-layout-color1,#fff);" +
  "color:var(--jp-ui-font-color1,#000);font:13px/1.4 var(--jp-ui-font-family,sans-serif)";
const BUTTON_STYLE =
  "float:right;margin-left:8px;border:0;background:none;color:inherit;cursor:pointer";

/** Shows a warning in the page's corner. A dismissed one stays, hidden, so that no kernel repeats it. */
export function warnOnce(text: string): void {
  let list = document.getElementById(LIST_ID);
  if (!list) {
    list = Object.assign(document.createElement("div"), { id: LIST_ID, role: "alert" });
    list.style.cssText = LIST_STYLE;
    document.body.append(list);
  }
  if ([...list.children].some(({ lastChild }) => lastChild?.textContent === text)) return;
  const warning = document.createElement("div");
  const dismiss = Object.assign(document.createElement("button"), { ariaLabel: "Dismiss" });
  dismiss.append("×");
  dismiss.style.cssText = BUTTON_STYLE;
  dismiss.onclick = () => warning.toggleAttribute("hidden", true);
  warning.style.cssText = STYLE;
  warning.append(dismiss, text);
  list.append(warning);
}
