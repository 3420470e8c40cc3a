// These go by the tag. Packages such as @hono/node-server replace the global classes, after which
// `instanceof` is false for what `fetch` gives.

function hasTag(value: unknown, tag: string): boolean {
  return Object(value)[Symbol.toStringTag] === tag;
}

export function isResponse(value: unknown): value is Response {
  return hasTag(value, "Response");
}

export function isRequest(value: unknown): value is Request {
  return hasTag(value, "Request");
}
