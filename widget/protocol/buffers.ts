/** The widget protocol carries binary values beside the JSON, with a path for each. */

export type Path = (string | number)[];
export type Binary = ArrayBuffer | ArrayBufferView;

const MAX_DEPTH = 200;

export function toBytes(value: Binary): Uint8Array {
  if (!ArrayBuffer.isView(value)) return new Uint8Array(value);
  return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
}

function isBinary(value: unknown): value is Binary {
  return value instanceof ArrayBuffer || ArrayBuffer.isView(value);
}

export function extractBuffers(state: object): {
  json: unknown;
  paths: Path[];
  buffers: Uint8Array[];
} {
  const paths: Path[] = [];
  const buffers: Uint8Array[] = [];
  const path: Path = [];
  const copyAt = (key: string | number, value: unknown): unknown => {
    path.push(key);
    const copied = copy(value);
    path.pop();
    return copied;
  };
  const copy = (value: unknown): unknown => {
    if (isBinary(value)) {
      paths.push([...path]);
      buffers.push(toBytes(value));
      return null;
    }
    if (typeof value === "bigint" || value instanceof Map || value instanceof Set) {
      throw new TypeError(
        `[cellwire] The widget state at "${path.join(".")}" is not JSON or binary.`,
      );
    }
    if (typeof value !== "object" || value === null || "toJSON" in value) return value;
    if (path.length > MAX_DEPTH) {
      throw new RangeError(
        `[cellwire] The widget state "${path[0]}" has a cycle, or nests over ${MAX_DEPTH} deep.`,
      );
    }
    if (Array.isArray(value)) return value.map((item, index) => copyAt(index, item));
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copyAt(key, item)]));
  };
  return { json: copy(state), paths, buffers };
}

export function insertBuffers(state: object, paths: Path[], buffers: unknown[]): void {
  paths.forEach((path, index) => {
    let parent = state;
    for (const key of path.slice(0, -1)) {
      if (!Object.hasOwn(parent, key)) throw new Error(`[cellwire] Bad buffer path: ${path}`);
      parent = Reflect.get(parent, key);
    }
    const property = {
      value: buffers[index],
      enumerable: true,
      writable: true,
      configurable: true,
    };
    Object.defineProperty(parent, String(path.at(-1)), property);
  });
}
