/** A chat's log stays at its end as it grows, unless the user has scrolled up. */
import type { Hooks } from "../htmx/types.js";
import { within } from "../outputs/scope.js";

/** So near the end counts as at it. */
const SLACK_PX = 8;

function follow(log: Element): void {
  let isFollowing = true;
  let [top, height] = [0, 0];
  const update = (hasResized: boolean): void => {
    const { scrollTop, clientHeight, scrollHeight } = log;
    // The end is the one that the user saw: text may have come since they scrolled there.
    const isAtEnd = scrollTop + clientHeight >= Math.min(height, scrollHeight) - SLACK_PX;
    // A log in a closed tab has no size, and says nothing of the user.
    if (clientHeight > 0 && (isAtEnd || scrollTop < top)) isFollowing = isAtEnd;
    if (hasResized && isFollowing) log.scrollTop = scrollHeight;
    top = log.scrollTop;
    height = scrollHeight || height;
  };
  log.addEventListener("scroll", () => update(false), { passive: true });
  const observer = new ResizeObserver(() => update(true));
  for (const box of [log, ...log.children]) observer.observe(box);
}

export function logHooks(): Hooks {
  const followed = new WeakSet<Element>();
  return {
    htmx_before_process(element): void {
      for (const log of within(element, ".cw-chat > [role=log]")) {
        if (!followed.has(log)) follow(log);
        followed.add(log);
      }
    },
  };
}
