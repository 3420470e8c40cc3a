import { perSession } from "../cells/host.js";
import { displaySettings } from "../display/settings.js";

export interface Configuration {
  /** Gives every output a display id, and makes its DOM a `swap` target. Default: false. */
  autoId: boolean;
  /** Shows records and data frames as HTML tables. Default: true. */
  autoTables: boolean;
  /** Settings for `htmx.config`, such as `defaultSwap` or `defaultTimeout`. */
  htmx: Record<string, unknown>;
  /** Runs markup written for htmx 2. Default: false. */
  htmx2: boolean;
  /** A larger request is refused with a 413. Default: 256 MiB. */
  maxRequestBytes: number;
}

const DEFAULTS: Configuration = {
  autoId: false,
  autoTables: true,
  htmx: {},
  htmx2: false,
  maxRequestBytes: 2 ** 28,
};

const changed = perSession((): Partial<Configuration> => ({}));
export const settingsListeners: () => Set<() => void> = perSession(() => new Set());

export function settings(): Configuration {
  return Object.assign({ ...DEFAULTS }, ...changed.layers().reverse());
}

displaySettings.autoId = () => settings().autoId;
displaySettings.autoTables = () => settings().autoTables;

function apply(changes: Partial<Configuration>): void {
  Object.assign(changed(), changes);
  for (const listener of settingsListeners()) listener();
}

export function resetSettings(): void {
  settingsListeners().clear();
  apply(DEFAULTS);
}

/** htmx's settings that can have no other value here, with the reason. */
const FIXED_HTMX: Record<string, [value: string, reason: string]> = {
  prefix: ["data-hx-", "the kernel knows live HTML by its hx- and data-hx- attributes"],
  metaCharacter: [":", "Cellwire's own controls are written with colons"],
  extensions: ["", "Cellwire is itself a set of extensions"],
};

function checkHtmx(config: Record<string, unknown>): void {
  for (const [name, [value, reason]] of Object.entries(FIXED_HTMX)) {
    if ((config[name] ?? value) === value) continue;
    throw new TypeError(`[cellwire] htmx's setting "${name}" cannot be changed: ${reason}.`);
  }
}

function check(name: string, value: unknown): void {
  if (!Object.hasOwn(DEFAULTS, name)) {
    const known = Object.keys(DEFAULTS).join(", ");
    throw new TypeError(`[cellwire] configure() has no setting "${name}". It has: ${known}.`);
  }
  const kind = typeof DEFAULTS[name as keyof Configuration];
  if (typeof value !== kind || value === null || (typeof value === "number" && !(value >= 0))) {
    const wanted = kind === "number" ? "a number of 0 or more" : `of type ${kind}`;
    throw new TypeError(
      `[cellwire] The setting "${name}" must be ${wanted}, not ${String(value)}.`,
    );
  }
  if (name === "htmx") checkHtmx(value as Record<string, unknown>);
}

/**
 * Changes settings for this kernel. With a function, only until it returns or its promise settles.
 *
 * @example
 * configure({ htmx: { defaultSwap: "outerHTML" } });
 * configure({ autoId: true }, () => display("addressable"));
 */
export function configure(changes: Partial<Configuration>): void;
export function configure<T>(changes: Partial<Configuration>, block: () => T): T;
export function configure<T>(changes: Partial<Configuration>, block?: () => T): T | undefined {
  const names = Object.keys(changes) as (keyof Configuration)[];
  for (const name of names) check(name, changes[name]);
  const before = Object.fromEntries(names.map((name) => [name, settings()[name]]));
  apply(changes);
  if (!block) return undefined;
  let result: T | undefined;
  try {
    result = block();
    return result instanceof Promise ? (result.finally(() => apply(before)) as T) : result;
  } finally {
    if (!(result instanceof Promise)) apply(before);
  }
}
