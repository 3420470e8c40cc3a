import {
  type Accesses,
  currentValues,
  haveChanged,
  outdatedItself,
  type Reads,
} from "./signals.js";

const MAX_RENDERS = 100;

export const ENDLESS_RENDER: string =
  "This render changes a signal that it reads, and so would never end. " +
  "Change the signal in a handler or an effect.";

/** A run of renders, each of them caused by nothing but the one before. */
export interface RenderLoop {
  renders: number;
  /** The signals as the last render left them. */
  left: Reads;
}

/** Call before a render. A change from outside ends the loop. */
export function continued(loop: RenderLoop | undefined): RenderLoop | undefined {
  return loop && !haveChanged(loop.left) ? loop : undefined;
}

export function loopAfter(render: Accesses, loop: RenderLoop | undefined): RenderLoop | undefined {
  if (!render.reads || !outdatedItself(render)) return undefined;
  return { renders: (loop?.renders ?? 0) + 1, left: currentValues(render.reads) };
}

export function isEndless({ renders }: RenderLoop): boolean {
  return renders >= MAX_RENDERS;
}
