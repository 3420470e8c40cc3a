import { Socket } from "node:net";
import { log } from "../../cells/process/log.js";
import { readLines } from "./lines.js";
import type { Broadcast, Channel, Json, Reply, Request } from "./messages.js";
import { wellFormedJson } from "./well-formed.js";

/** In place of a connection file: the parent has opened a pipe as file descriptor 3. */
export const PIPE = "fd:3";

export interface PipeRequest {
  channel: Channel;
  id: string;
  type: string;
  content: Json;
  metadata?: Json;
}

export interface PipeMessage {
  type: string;
  parent: { msg_id?: string };
  content: Json;
}

/**
 * Jupyter's messages as lines of JSON, without buffers, for a parent that has no ZeroMQ. It opens
 * no port, so nothing is signed, and its closing tells that the parent is gone.
 */
export class Pipe {
  readonly #socket = new Socket({ fd: 3 });

  async listen(receive: (request: Request) => void, closed: () => void): Promise<void> {
    this.#socket.on("error", () => {}).on("close", closed);
    readLines(this.#socket, (line) => {
      try {
        const { channel, id, type, content, metadata = {} }: PipeRequest = JSON.parse(line);
        const header = JSON.stringify({ msg_id: id });
        receive({ channel, header, type, content, metadata, identities: [], buffers: [] });
      } catch (error) {
        log(`Dropped a message on the pipe: ${(error as Error).message}`);
      }
    });
  }

  broadcast({ type, parent, content }: Omit<Broadcast, "kind">): void {
    if (!this.#socket.writable) return;
    this.#socket.write(
      `{"type":${JSON.stringify(type)},"parent":${parent},"content":${wellFormedJson(content)}}\n`,
    );
  }

  reply({ to, type, content }: Reply): void {
    this.broadcast({ type, parent: to.header, content });
  }

  close(): void {
    this.#socket.removeAllListeners("close").destroySoon();
  }
}
