import { rangeEnd, VERSION, VIEW } from "../../../widget/protocol/markup.js";
import type { Render } from "../../../widget/protocol/render.js";
import { nodesOfView } from "../view-range.js";
import { Sighting } from "./first-sight.js";
import {
  contentOf,
  type Frame,
  frameOf,
  implyTableBody,
  mark,
  reframe,
  regionOf,
  unframe,
  unmark,
} from "./frame.js";
import { Patch, type PatchDelegate } from "./patch.js";
import { type Rendered, readRender } from "./render.js";
import { type Nested, Twins } from "./twins.js";

export interface MountDelegate extends PatchDelegate {
  /** Parses HTML that is to stand where `root` does. */
  parse(html: string, root: Element): DocumentFragment;
  /** A script that is inert so far. It returns the one that is to run in its place. */
  revive(script: Element): Element;
}

/** One place where a component is shown, and the render that was last applied there. */
export class Mount implements Nested {
  view: string;
  version: number;
  root: Element;
  #byRoot: WeakMap<Node, Mount>;
  #frame: Frame;
  #twins: Twins;
  #sighting: Sighting;
  /** The text of the render that the first nodes came from. */
  #source: string | undefined;
  #content: DocumentFragment | undefined;

  /** The components inside `root` must be in `byRoot` by now. */
  constructor(root: Element, byRoot: WeakMap<Node, Mount>) {
    this.root = root;
    this.view = root.getAttribute(VIEW) ?? "";
    this.version = Number(root.getAttribute(VERSION));
    this.#byRoot = byRoot;
    this.#frame = frameOf(root);
    const nestedAt = (node: Node): Mount | undefined =>
      node === this.root ? undefined : byRoot.get(node);
    this.#twins = new Twins(nestedAt);
    this.#sighting = new Sighting(contentOf(root, this.#frame), nestedAt);
    byRoot.set(root, this);
  }

  get nodes(): ChildNode[] {
    if (this.#frame !== "none" || !this.#content) return nodesOfView(this.root);
    return [...this.#content.childNodes].flatMap((node) => this.#twins.nodesOf(node));
  }

  /** False once a swap has morphed the root into something else. */
  get isIntact(): boolean {
    const { root } = this;
    return (
      root.getAttribute(VIEW) === this.view && root.getAttribute(VERSION) === `${this.version}`
    );
  }

  /** Whether the next patch has a render to start from. */
  get knowsRender(): boolean {
    return this.version === 0 || !!this.#content || this.#source !== undefined;
  }

  learn({ version, html }: Render): void {
    if (version === this.version && !this.#content) this.#source = html;
  }

  /** Goes on as another component, whose next render is compared with this one's last. */
  become(view: string): void {
    const end = this.#frame === "range" && (this.nodes.at(-1) as Comment);
    if (end) end.data = rangeEnd(view);
    this.view = view;
    this.version = 0;
    mark(this.root, view, 0);
  }

  show({ version, html }: Render, delegate: MountDelegate): void {
    const usesPlaces = !!this.#content || this.#source !== undefined;
    const content = this.#content ?? this.#firstContent(delegate);
    this.#content = content;
    const fresh = this.#read(html, delegate);
    const before = this.root;
    if (fresh.frame !== this.#frame && fresh.frame !== "none") {
      const { nodes } = this;
      if (this.#frame === "none") unmark(before);
      this.root = reframe(nodes, this.#frame, fresh.frame, this.view);
      this.#frame = fresh.frame;
    }
    const patch = new Patch(this.#twins, delegate, usesPlaces);
    patch.run(content, fresh.content, regionOf(this.nodes, this.#frame));
    for (const script of patch.scripts)
      this.#twins.link(script, delegate.revive(this.#twins.nodesOf(script)[0] as Element));
    if (fresh.frame === "none") {
      unframe(this.nodes, this.#frame);
      this.#frame = "none";
      const rendered = content.childNodes[fresh.rootAt] as Node;
      this.root = this.#twins.nodesOf(rendered)[0] as Element;
    }
    if (this.root !== before) {
      unmark(before);
      this.#byRoot.delete(before);
      this.#byRoot.set(this.root, this);
    }
    this.version = version;
    mark(this.root, this.view, version);
    implyTableBody(this.nodes);
  }

  #read(html: string, delegate: MountDelegate): Rendered {
    return readRender(delegate.parse(html, this.root), html);
  }

  #firstContent(delegate: MountDelegate): DocumentFragment {
    const [sighting, source] = [this.#sighting, this.#source];
    this.#sighting = new Sighting([], () => undefined);
    this.#source = undefined;
    const first = source === undefined ? undefined : this.#read(source, delegate);
    // A child that came to hold a block can have changed its parent's frame, with no new render.
    if (!first || (first.frame === "none") !== (this.#frame === "none"))
      return sighting.asRender(this.#twins);
    sighting.tie(first.content, this.#twins, first.content.childNodes[first.rootAt]);
    return first.content;
  }
}
