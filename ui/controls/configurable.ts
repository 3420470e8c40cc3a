import { isPlainObject } from "../../display/bundle.js";
import { unlist } from "../../display/unlisted.js";
import type { UrlParams } from "../../server/provider.js";
import { HIDEABLE } from "../../widget/component/access.js";
import { Component } from "../../widget/component/component.js";
import { batch, type Signal, signal, untracked } from "../../widget/component/signals.js";
import type { Attributes } from "../../widget/output/element.js";
import { refusal } from "./answer.js";
import type { ControlRoute } from "./route.js";
import { describe, flag, type Rules, text, wrongValue } from "./rules.js";
import { loadStyles } from "./styles.js";

export type Settings = Record<string, unknown>;
export type CommonSetting = "hidden" | "style" | "class" | "tooltip";

/** The names of an object's data, as against its methods. A `format` function counts as data. */
type DataOf<T> = {
  [K in keyof T]: T[K] extends CallableFunction ? never : K;
}[keyof T];

/** By class, the settings of an instance that was given none. */
const fallbacks = new WeakMap<object, Settings>();

function isObject(value: unknown): boolean {
  return typeof value === "object" && value !== null;
}

export interface Configurable {
  /** The escaped URL of one of this control's routes, such as "change". */
  url(name: (keyof this & string) | ControlRoute, params?: UrlParams): string;
}

/** A component whose options are also properties: checked when set, and followed when read. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the interface only widens an inherited method.
export abstract class Configurable extends Component {
  protected static rules: Rules = { hidden: flag(), style: text(), class: text(), tooltip: text() };

  static {
    Reflect.set(Configurable.prototype, HIDEABLE, true);
  }

  declare hidden: boolean;
  /** CSS for the outermost element, such as "width: 100%". */
  declare style: string;
  /** More class names for the outermost element. */
  declare class: string;
  declare tooltip: string;

  #settings: Settings;
  /** One signal stands for all settings, which keeps a thousand controls cheap. */
  readonly #revision = signal<unknown>(undefined);
  /** Apart, so that an effect which reads a flag and assigns a list does not wake itself. */
  #objectsRevision: Signal<unknown> | undefined;

  constructor(options: object) {
    super();
    this.#settings = fallbacks.get(new.target) ?? this.#declareSettings();
    this.#settings = { ...this.#settings, ...this.#checked(options) };
    loadStyles();
  }

  /**
   * Changes several properties at once, or none of them if one is refused.
   *
   * @example
   * slider.set({ min: 200, max: 300, value: 250 });
   */
  set(changes: Partial<Pick<this, DataOf<this>>>): void {
    this.#apply(changes);
  }

  /**
   * Sees the new settings before anything else does, and throws to refuse them. What it returns is
   * called once they are accepted.
   */
  protected reconcile(_changes: Settings): (() => void) | undefined {
    return undefined;
  }

  /** Every route calls it first, since a request need not come from what the page shows. */
  protected requireUsable(): void {
    const { hidden, disabled } = this.#settings;
    if (disabled) throw refusal("This control is disabled.");
    if (hidden) throw refusal("This control is hidden.");
  }

  /** The outermost element's attributes. What is in `layout` also holds without a kernel. */
  protected rootAttributes(names: string, layout = ""): Attributes {
    const { hidden, style, class: more, tooltip } = this.#read() as Pick<this, CommonSetting>;
    return {
      class: more ? `${names} ${more}` : names,
      style: `${layout}${style}${hidden ? ";display:none" : ""}` || undefined,
      title: tooltip || undefined,
      hidden,
    };
  }

  #read(): Settings {
    void this.#revision.value;
    return this.#settings;
  }

  #apply(given: object): void {
    const changes = this.#checked(given);
    const before = this.#settings;
    const names = Object.keys(changes).filter(
      (name) => name !== "value" && !this.#rules[name]?.isKeptApart,
    );
    // A list or a record may have been changed in place, so assigning one always counts.
    const isObjects = (name: string): boolean => isObject(changes[name]) && isObject(before[name]);
    const differs = (name: string): boolean => !Object.is(changes[name], before[name]);
    let commit: (() => void) | undefined;
    this.#settings = { ...before, ...changes, value: undefined };
    try {
      commit = untracked(() => this.reconcile(changes));
    } catch (error) {
      this.#settings = before;
      throw error;
    }
    batch(() => {
      if (names.some((name) => differs(name) && !isObjects(name))) this.#revision.value = {};
      if (this.#objectsRevision && names.some(isObjects)) this.#objectsRevision.value = {};
      commit?.();
    });
  }

  get #rules(): Rules {
    return (this.constructor as typeof Configurable).rules;
  }

  #checked(options: unknown): Settings {
    if (!isPlainObject(options)) {
      const owner = this.constructor.name;
      throw new TypeError(
        `[cellwire] ${owner} takes an object of options, not ${describe(options)}.`,
      );
    }
    const checked: Settings = {};
    for (const [name, value] of Object.entries(options)) {
      const rule = Object.hasOwn(this.#rules, name) ? this.#rules[name] : undefined;
      if (rule && value !== undefined && !rule.allows(value)) {
        throw wrongValue(this, name, rule.wanted, value);
      }
      if (rule) checked[name] = value ?? rule.fallback;
      else if (name === "value" && "value" in this) checked.value = value;
      else {
        const known = [...("value" in this ? ["value"] : []), ...Object.keys(this.#rules).sort()];
        throw new TypeError(
          `[cellwire] ${this.constructor.name} has no option "${name}". It has: ${known.join(", ")}.`,
        );
      }
    }
    return checked;
  }

  #declareSettings(): Settings {
    const settings: Settings = {};
    for (const [name, { fallback }] of Object.entries(this.#rules)) {
      settings[name] = fallback;
      if (name in this) continue;
      Object.defineProperty(this.constructor.prototype, name, {
        get(this: Configurable): unknown {
          const value = this.#read()[name];
          if (!isObject(value)) return value;
          this.#objectsRevision ??= signal<unknown>(undefined);
          void this.#objectsRevision.value;
          return value;
        },
        set(this: Configurable, value: unknown): void {
          this.#apply({ [name]: value });
        },
      });
    }
    fallbacks.set(this.constructor, settings);
    return settings;
  }
}

unlist(Configurable.prototype, "reconcile", "requireUsable", "rootAttributes");
unlist(Configurable, "rules", "call");
