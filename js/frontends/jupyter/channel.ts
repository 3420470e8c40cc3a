import type { AnyModel } from "@anywidget/types";
import type { Channel } from "../../front-end.js";
import { carriesBytes, type Kernel, listen } from "./lab.js";

const KERNEL_GONE = ["restarting", "autorestarting", "starting", "terminating", "dead"];

function bytesOf(view: DataView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** The custom messages of the bridge's anywidget. */
export function commChannel(model: AnyModel, kernel: Kernel | undefined): Channel {
  return {
    carriesBytes: () => carriesBytes(kernel),

    send(envelope, buffers) {
      // The widget manager sends a view's whole underlying buffer, so each view owns its own.
      model.send(
        envelope,
        undefined,
        buffers.map((view) => view.buffer as ArrayBuffer),
      );
    },

    listen(listener, signal) {
      const close = (): void => listener.status("closed");
      model.on("msg:custom", (content: unknown, views: DataView[] = []) =>
        listener.message(content, views.map(bytesOf)),
      );
      model.on("comm:close", close);
      listen(kernel?.statusChanged, (status) => KERNEL_GONE.includes(status) && close(), signal);
      listen(kernel?.disposed, close, signal);
      listen(
        kernel?.connectionStatusChanged,
        (status) => {
          if (status === "connected" || status === "disconnected") listener.status(status);
        },
        signal,
      );
    },
  };
}
