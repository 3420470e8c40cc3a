/** Attributes from htmx 2, in htmx 4's terms. */

export function translate(element: Element, prefix: string): void {
  const rename = (from: string, to: string, convert = (value: string): string => value): void => {
    const value = element.getAttribute(prefix + from);
    if (value === null || (from === to && convert(value) === value)) return;
    element.removeAttribute(prefix + from);
    element.setAttribute(prefix + to, convert(value));
  };
  if (element.matches(`[${prefix}disable=""],[${prefix}disable=true]`)) rename("disable", "ignore");
  rename("disabled-elt", "disable");
  rename("vars", "vals", (value) => `js:${value}`);
  rename("request", "config");
  rename("swap", "swap", (value) =>
    value
      .replace("focus-scroll", "focusScroll")
      .replace(/(show|scroll):(\S+):(top|bottom)/g, "$1:$3 $1Target:$2"),
  );
  rename("trigger", "trigger", (value) =>
    value
      .replace(/(from|target):\((.*?)\)(?=[\s,]|$)/g, '$1:"$2"')
      .replace(
        /from:((closest|find|next|previous) (?!once|changed|consume|\w+:\w)[^\s,]+)/g,
        'from:"$1"',
      )
      .replace(/\squeue:(\w+)/, (_, queue) => {
        element.setAttribute("hx-sync", queue === "none" ? "drop" : `queue ${queue}`);
        return "";
      }),
  );
}

/** Whether an `hx-disinherit` stands between an element and the ancestor that has an attribute. */
export function isDisinherited({ parentElement }: Element, name: string): boolean {
  const barrier = parentElement?.closest(`[hx-disinherit="*"],[hx-disinherit~="${name}"]`);
  if (!barrier) return false;
  const escaped = CSS.escape(name);
  return !!parentElement?.closest(`[${escaped}],[data-${escaped}]`)?.contains(barrier);
}
