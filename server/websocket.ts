import { defineWebSocketHelper, type UpgradeWebSocket, type WSEvents } from "hono/ws";

/** A browser's wish for a socket. A route grants it by leaving its listeners here. */
export interface SocketRequest {
  events?: WSEvents;
}

export interface SocketEnv {
  socket?: SocketRequest;
}

/**
 * Hono's WebSocket helper, for sockets that travel over the notebook's own connection.
 *
 * @example
 * app.get("/echo", upgradeWebSocket(() => ({ onMessage: (event, ws) => ws.send("<p>Got it</p>") })));
 */
export const upgradeWebSocket: UpgradeWebSocket = defineWebSocketHelper((c, events) => {
  const socket = (c.env as SocketEnv | undefined)?.socket;
  if (!socket) return undefined;
  socket.events = events;
  return new Response();
});
