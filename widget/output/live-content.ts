/** Gives content its live parts: signals that are followed, handlers and components. */
import { live } from "../../display/content/live.js";
import { currentCell } from "../cells.js";
import { type Component, OwnedElement, view } from "../component/component.js";
import { bindHandlers } from "../component/handlers.js";
import { currentRender, isRendering } from "../component/live-view.js";
import {
  controlledHtml,
  controlledProps,
  placed,
  placeProps,
  withKey,
} from "../component/places.js";
import { viewsIn } from "../component/registry.js";
import { VERSION } from "../protocol/markup.js";
import { liveParts } from "./parts.js";

const WITHOUT_CELL_MS = 20_000;
const RENDERED_VIEW = new RegExp(` ${VERSION}="(?!0")`);

/** One view for each signal or element, however often it is shown. */
const followers = new WeakMap<object, Component>();
const kept = new WeakMap<object, unknown[]>();

function followerOf(subject: object, create: () => Component): Component {
  const follower = followers.get(subject) ?? create();
  followers.set(subject, follower);
  // A cell's run keeps what it writes until a browser shows it. A test's request has no cell.
  if (!currentCell()) setTimeout(() => follower, WITHOUT_CELL_MS).unref();
  return follower;
}

live.isRendering = isRendering;
live.keepViewsIn = (markup) => {
  const views = viewsIn(`${markup}`);
  if (views.length > 0) kept.set(markup, views);
  return markup;
};
// Placeholders, which have no version yet, are not worth parsing the HTML for.
live.identity = { placed, withKey, placeProps, controlledProps, controlledHtml };
live.revive = (html) => (RENDERED_VIEW.test(html) ? liveParts(html) : undefined);
live.follow = (subject, render) => followerOf(subject, () => view(render));
live.ownElement = (element, tag) => followerOf(element, () => new OwnedElement(element, tag));
live.bindHandlers = (tag, props, keys) => bindHandlers(currentRender() as object, tag, props, keys);
