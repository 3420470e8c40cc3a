import { applyDelta } from "../../widget/protocol/delta.js";
import { VIEW } from "../../widget/protocol/markup.js";
import type { PatchMessage, ToKernel } from "../../widget/protocol/messages.js";
import type { Render } from "../../widget/protocol/render.js";
import { within } from "../outputs/scope.js";
import { emptyRange } from "./patch/frame.js";
import { Mount, type MountDelegate } from "./patch/mount.js";

/** What patches need of the page around them. */
export interface Page
  extends Pick<
    MountDelegate,
    "parse" | "changed" | "contentChanged" | "keepsChildren" | "removing"
  > {
  send(message: ToKernel): void;
  /** Whether an element is in one of this kernel's outputs. */
  owns(element: Element): boolean;
  /** Runs the patches that one message causes. */
  whilePatching(roots: Element[], patch: () => void): void;
  /** If the user is typing in an element, says so, and calls `resume` when they are done. */
  awaitTyping(editable: Element, resume: () => void): boolean;
  /** An element is new, and all the components in it have been drawn. */
  added(element: Element): void;
}

interface Watched {
  mounts: Set<Mount>;
  /** What the kernel's next delta starts from. */
  received?: Render;
  /** The newest render. A preview may be ahead of those received in order. */
  latest?: Render;
  isAskedFor?: boolean;
}

const SWEEP_DELAY_MS = 1000;

/** The components that this page shows, and the renders that the kernel sends for them. */
export class Views {
  #page: Page;
  #watched = new Map<string, Watched>();
  #byRoot = new WeakMap<Node, Mount>();
  #willSweep = false;

  constructor(page: Page) {
    this.#page = page;
  }

  /** Starts to follow the components in an element. */
  track(parent: Element): void {
    const mounts = this.#mountAll(within(parent, `[${VIEW}]`));
    this.#draw(mounts.filter((mount) => this.#follow(mount)));
  }

  watchAllAgain(): void {
    for (const [view, { mounts }] of this.#watched) {
      const version = [...mounts].find((mount) => !mount.knowsRender)?.version ?? 0;
      this.#page.send({ type: "watch", view, version });
    }
  }

  /** Tells the kernel which components are no longer shown, a while after content was replaced. */
  sweepSoon(): void {
    if (this.#willSweep || this.#watched.size === 0) return;
    this.#willSweep = true;
    setTimeout(() => {
      this.#willSweep = false;
      for (const [view, watched] of this.#watched) {
        if (this.#mountsOf(watched).length > 0) continue;
        this.#watched.delete(view);
        this.#page.send({ type: "unwatch", view });
      }
    }, SWEEP_DELAY_MS);
  }

  patch(message: PatchMessage): void {
    const { view, version, base, delta } = message;
    const watched = this.#recordOf(view);
    const mounts = this.#mountsOf(watched);
    // A component's render comes just before that of the parent which starts to show it.
    if (mounts.length === 0) this.sweepSoon();
    if (base !== undefined && base !== watched.received?.version) {
      if (!message.isPreview && mounts.length > 0)
        this.#page.send({ type: "watch", view, version: 0 });
      return;
    }
    const render = { version, html: applyDelta(watched.received?.html ?? "", delta) };
    if (!message.isPreview) watched.received = render;
    if (version >= (watched.latest?.version ?? 0)) watched.latest = render;
    for (const mount of mounts) mount.learn(render);
    this.#draw(mounts.filter((mount) => mount.version < version));
  }

  #recordOf(view: string): Watched {
    const watched = this.#watched.get(view) ?? { mounts: new Set() };
    this.#watched.set(view, watched);
    return watched;
  }

  #mountsOf({ mounts }: Watched): Mount[] {
    for (const mount of mounts) {
      if (!mount.isIntact || !this.#page.owns(mount.root)) mounts.delete(mount);
    }
    return [...mounts];
  }

  /** From the last to the first, since a parent notes the components that are in it. */
  #mountAll(roots: Element[]): Mount[] {
    return roots
      .toReversed()
      .map((root) => {
        const known = this.#byRoot.get(root);
        return known?.isIntact ? known : new Mount(root, this.#byRoot);
      })
      .reverse();
  }

  /** Asks the kernel for what a mount needs. Says whether it can be brought up to date at once. */
  #follow(mount: Mount): boolean {
    const { view, version } = mount;
    const watched = this.#recordOf(view);
    if (watched.mounts.has(mount)) return false;
    const { latest, received } = watched;
    if (latest) mount.learn(latest);
    const isWaiting = (one: Mount): boolean =>
      one.version === version && (version === 0 ? !latest : !one.knowsRender);
    if (isWaiting(mount) && ![...watched.mounts].some(isWaiting))
      this.#page.send({ type: "watch", view, version });
    else if (!watched.isAskedFor)
      this.#page.send({ type: "watch", view, version, hasRender: !!received });
    watched.isAskedFor = true;
    watched.mounts.add(mount);
    return mount.knowsRender && version < (latest?.version ?? 0);
  }

  /** Patches mounts, then those that this has made inside them. Scripts run when all is in place. */
  #draw(mounts: Mount[]): void {
    if (mounts.length === 0) return;
    const page = this.#page;
    const added: Element[] = [];
    const scripts = new Map<Element, Element>();
    const adopt = (mount: Mount): void => {
      if (this.#follow(mount)) mounts.push(mount);
    };
    const delegate: MountDelegate = {
      ...page,
      defers: (editable) =>
        page.awaitTyping(editable, () => this.#draw(mounts.filter(({ isIntact }) => isIntact))),
      added: (element) => added.push(element),
      removing: (element) => {
        page.removing(element);
        this.sweepSoon();
      },
      revive: (inert) => scripts.set(inert, runnable(inert)).get(inert) as Element,
      nest: (stub) => {
        const nodes = document.importNode(stub.content, true);
        if (!nodes.firstChild) nodes.append(...emptyRange(stub.getAttribute(VIEW) as string));
        const made = this.#mountAll(within(nodes, `[${VIEW}]`));
        made.forEach(adopt);
        return made[0] as Mount;
      },
      handOver: (nested, view) => {
        if (nested.view === view) return;
        const mount = nested as Mount;
        this.#watched.get(mount.view)?.mounts.delete(mount);
        this.sweepSoon();
        mount.become(view);
        adopt(mount);
      },
    };
    const roots = mounts.map(({ root }) => root);
    page.whilePatching(roots, () => {
      for (const mount of mounts) {
        const latest = this.#watched.get(mount.view)?.latest;
        if (latest && mount.root.parentNode) mount.show(latest, delegate);
      }
      runInOrder(scripts);
      for (const element of added) page.added(element);
    });
  }
}

/** A script that the parser of fragments made would never run. */
function runnable(inert: Element): Element {
  const script = document.createElementNS(inert.namespaceURI, "script");
  for (const attribute of inert.attributes)
    script.setAttributeNodeNS(attribute.cloneNode() as Attr);
  if (script instanceof HTMLScriptElement) script.async = inert.hasAttribute("async");
  script.textContent = inert.textContent;
  return script;
}

function runInOrder(scripts: Map<Element, Element>): void {
  const inOrder = [...scripts].sort(([a], [b]) =>
    a.compareDocumentPosition(b) & Node.DOCUMENT_POSITION_FOLLOWING ? -1 : 1,
  );
  for (const [inert, script] of inOrder) inert.replaceWith(script);
}
