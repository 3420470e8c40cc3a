/** Remembers the execute request behind each run of a cell, since its messages name that parent. */
import type { Cell } from "../cells/host.js";
import type { Request } from "./wire/messages.js";

const requests = new WeakMap<Cell, Request>();

export function setRequest(cell: Cell, request: Request): void {
  requests.set(cell, request);
}

export function requestOf(cell: Cell): Request {
  return requests.get(cell) as Request;
}
