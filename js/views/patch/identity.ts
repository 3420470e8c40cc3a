/** Which child of the previous render is which of the new: by key, then id, then place. */
import { VIEW } from "../../../widget/protocol/markup.js";
import { KEY_PREFIX, PLACE, REMADE, STEP_SEPARATOR } from "../../../widget/protocol/render.js";
import { within } from "../../outputs/scope.js";
import { addTo, align, isSameKind, type Matches } from "./align.js";

interface Child {
  element: Element;
  steps: string[];
  name: string | undefined;
}

const IDENTIFYING = [PLACE, VIEW, "key", "id"];

export function hasKey(element: Element): boolean {
  return element.hasAttribute("key") || !!element.getAttribute(PLACE)?.includes(KEY_PREFIX);
}

/** A name that follows an element to another parent. */
export function globalNameOf(element: Element): string | undefined {
  const view = element.getAttribute(VIEW);
  if (view) return `view ${view}`;
  // A form's `id` property may be one of its fields.
  const id = element.getAttribute("id");
  return id && !hasKey(element) ? `id ${id}` : undefined;
}

function nameOf(element: Element): string | undefined {
  if (element.hasAttribute("key")) return `key ${element.getAttribute("key")}`;
  const name = globalNameOf(element);
  // A choice must not come to mean another because the list has changed.
  if (name || hasKey(element) || !(element instanceof HTMLOptionElement)) return name;
  return `option ${element.value}`;
}

/** A quick way to see that a child is still the one that stood at its position. */
export function looksInPlace(old: Node, fresh: Node): boolean {
  if (!isSameKind(old, fresh) || old instanceof HTMLOptionElement) return false;
  if (!(old instanceof Element)) return true;
  return IDENTIFYING.every(
    (name) => old.getAttribute(name) === (fresh as Element).getAttribute(name),
  );
}

function childrenAmong(nodes: ChildNode[]): Child[] {
  let steps: string[] = [];
  return nodes
    .filter((node) => node instanceof Element)
    .map((element) => {
      steps = element.getAttribute(PLACE)?.split(STEP_SEPARATOR) ?? steps;
      return { element, steps, name: nameOf(element) };
    });
}

/** The kernel leaves out places that merely count up. Components take none. */
function groupByStep(children: Child[], depth: number): Map<string, Child[]> {
  const groups = new Map<string, Child[]>();
  let count = 0;
  for (const child of children) {
    if (child.element.hasAttribute(VIEW)) continue;
    addTo(groups, child.steps[depth] ?? String(count++), child);
  }
  return groups;
}

const unnamed = (children: Child[]): Element[] =>
  children.filter(({ name }) => !name).map(({ element }) => element);

/** One place holds a run of elements where the JSX has a list without keys, or plain HTML. */
function matchRun(olds: Element[], news: Element[], matches: Matches): void {
  const isParallel =
    olds.length === news.length && olds.every((old, at) => isSameKind(old, news[at] as Node));
  if (!isParallel) align(olds, news, matches);
  else for (const [at, fresh] of news.entries()) matches.set(fresh, olds[at] as Element);
}

function matchByPlace(olds: Child[], news: Child[], depth: number, matches: Matches): void {
  const goesDeeper = ({ steps }: Child): boolean => steps.length > depth;
  if (!olds.some(goesDeeper) && !news.some(goesDeeper)) {
    matchRun(unnamed(olds), unnamed(news), matches);
    return;
  }
  const groups = groupByStep(olds, depth);
  for (const [step, group] of groupByStep(news, depth))
    matchByPlace(groups.get(step) ?? [], group, depth + 1, matches);
}

function matchByName(olds: Child[], news: Child[], matches: Matches): void {
  const byName = new Map<string | undefined, Element[]>();
  for (const { name, element } of olds.toReversed()) if (name) addTo(byName, name, element);
  for (const { name, element } of news) {
    const old = byName.get(name)?.pop();
    if (old && isSameKind(old, element)) matches.set(element, old);
  }
  // A component that each render makes anew has only its order to be known by.
  const spare = [...byName.values()].flat().filter((old) => old.hasAttribute(REMADE));
  if (spare.length === 0) return;
  const left = new Set(spare);
  const inOrder = olds.map(({ element }) => element).filter((old) => left.has(old));
  const remade = news.filter(
    ({ element }) => element.hasAttribute(REMADE) && !matches.has(element),
  );
  for (const [at, { element }] of remade.slice(0, inOrder.length).entries())
    matches.set(element, inOrder[at] as Element);
}

/** A text or a comment is known by the element that it follows. */
function matchTexts(olds: ChildNode[], news: ChildNode[], matches: Matches): void {
  const taken = new Set<Node>(matches.values());
  let next: ChildNode | null | undefined = olds[0];
  for (const fresh of news) {
    if (!(fresh instanceof Element)) {
      while (next instanceof Element && !taken.has(next)) next = next.nextSibling;
      if (next?.nodeType === fresh.nodeType && !taken.has(next)) {
        matches.set(fresh, next);
        taken.add(next);
      }
    }
    const old = matches.get(fresh);
    if (old) next = old.nextSibling;
  }
}

/** Without `usePlaces`, the old nodes are a copy of the page, which has none. */
export function matchChildren(olds: ChildNode[], news: ChildNode[], usePlaces: boolean): Matches {
  const matches: Matches = new Map();
  const [before, after] = [childrenAmong(olds), childrenAmong(news)];
  if (!usePlaces) {
    for (const child of after) if (hasKey(child.element)) child.name ??= idNameOf(child.element);
  }
  matchByName(before, after, matches);
  matchByPlace(before, after, usePlaces ? 0 : Number.POSITIVE_INFINITY, matches);
  matchTexts(olds, news, matches);
  return matches;
}

function idNameOf(element: Element): string | undefined {
  const id = element.getAttribute("id");
  return id ? `id ${id}` : undefined;
}

/** If two subtrees differ only in their places, gives the old the new one's, and says so. */
export function takePlaces(old: Node, fresh: Node): boolean {
  if (!(old instanceof Element && fresh instanceof Element)) return false;
  const [olds, news] = [within(old, "*"), within(fresh, "*")];
  for (const [at, element] of olds.entries()) {
    const place = news[at]?.getAttribute(PLACE);
    if (place) element.setAttribute(PLACE, place);
    else element.removeAttribute(PLACE);
  }
  return old.isEqualNode(fresh);
}

export function isSameScript(old: Element, fresh: Element): boolean {
  const differs = (name: string): boolean => old.getAttribute(name) !== fresh.getAttribute(name);
  return old.textContent === fresh.textContent && !["src", "type"].some(differs);
}
