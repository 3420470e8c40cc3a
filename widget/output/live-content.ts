/** Gives content its live parts: signals that are followed, and components that stay themselves. */
import { live } from "../../display/content/live.js";
import { type Component, view } from "../component/component.js";
import { isRendering } from "../component/live-view.js";
import { findView } from "../component/registry.js";
import { VIEW } from "../protocol/markup.js";
import { liveParts } from "./parts.js";

const VIEW_IDS = new RegExp(` ${VIEW}="(\\w+)"`, "g");

/** One view for each signal or element, however often it is shown. */
const followers = new WeakMap<object, Component>();
const kept = new WeakMap<object, unknown[]>();

live.isRendering = isRendering;
live.keepViewsIn = (markup) => {
  const ids = [...String(markup).matchAll(VIEW_IDS)];
  if (ids.length > 0)
    kept.set(
      markup,
      ids.map(([, id]) => findView(id as string)),
    );
  return markup;
};
live.revive = liveParts;
live.follow = (subject, render) => {
  if (!followers.has(subject)) followers.set(subject, view(render));
  return followers.get(subject);
};
