import { findView } from "../../widget/component/registry.js";
import type { ToBrowser, ToKernel } from "../../widget/protocol/messages.js";
import { Block, Panel } from "./panel.js";

/**
 * One line for a bridge message. It leaves out bodies, which may hold passwords, and the loggers'
 * own updates, each of which would cause another.
 */
export function describeTraffic(message: ToBrowser | ToKernel): string | undefined {
  if ("view" in message) {
    const owner = findView(message.view)?.owner;
    if (!owner || owner instanceof Block || owner instanceof Panel) return undefined;
    return `${message.type} ${owner.constructor.name} ${message.view}`;
  }
  switch (message.type) {
    case "request":
      return `#${message.id} ${message.method} ${message.url}`;
    case "response":
      return `#${message.id} ${message.status} ${message.url}`;
    case "data":
      return `#${message.id} ${message.bytes?.length ?? Buffer.byteLength(message.text ?? "")} bytes`;
    case "command": {
      const { command } = message;
      return `${command.action} ${"locator" in command ? (command.locator.selector ?? "a display") : command.asset.kind}`;
    }
    case "end":
    case "result":
      return message.error ? `#${message.id} ${message.error}` : undefined;
    default:
      return undefined;
  }
}
