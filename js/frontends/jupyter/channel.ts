import type { AnyModel } from "@anywidget/types";
import { toBytes } from "../../../widget/protocol/buffers.js";
import type { Envelope } from "../../../widget/protocol/messages.js";
import type { Channel, ChannelListener } from "../../front-end.js";
import type { Application } from "./application.js";
import { type Kernel, kernelOf, listen, panelsOf, type WidgetManager } from "./lab.js";

const KERNEL_GONE = ["restarting", "autorestarting", "starting", "terminating", "dead"];

export function managerOf(model: AnyModel): WidgetManager {
  return Object(model.widget_manager);
}

/**
 * The custom messages of the bridge's anywidget. Its model belongs to one notebook's connection.
 * When that closes, another notebook on the kernel restores the widget, and the channel moves there.
 */
export class CommChannel implements Channel {
  #application: Application | undefined;
  #model: AnyModel | undefined;
  #kernel: Kernel | undefined;
  #listener: ChannelListener | undefined;
  #following = new AbortController();
  #closing = new AbortController();

  constructor(application: Application | undefined) {
    this.#application = application;
  }

  get closed(): AbortSignal {
    return this.#closing.signal;
  }

  /** The kernel connection that carries the messages now. */
  get kernel(): Kernel | undefined {
    return this.#kernel;
  }

  get manager(): WidgetManager | undefined {
    return this.#model && managerOf(this.#model);
  }

  /** `closing` tells that anywidget has let the model go. */
  use(model: AnyModel, closing: AbortSignal): void {
    this.#follow(managerOf(model).kernel ?? undefined);
    this.#model = model;
    const close = (): unknown => this.#model === model && this.#listener?.status("closed");
    model.on("comm:close", close);
    closing.addEventListener("abort", close);
    model.on("msg:custom", (content: unknown, views: DataView[] = []) => {
      if (this.#model === model) this.#listener?.message(content, views.map(toBytes));
    });
    this.#listener?.status("connected");
  }

  /** A server that relays to a gateway agrees on no subprotocol, and drops the connection at bytes. */
  carriesBytes(): boolean {
    return !!this.#kernel?._ws?.protocol;
  }

  send(envelope: Envelope, buffers: Uint8Array[]): void {
    // The widget manager sends a view's whole underlying buffer, so each view owns its own.
    const whole = buffers.map((view) => view.buffer as ArrayBuffer);
    this.#model?.send(envelope, undefined, whole);
  }

  listen(listener: ChannelListener, signal: AbortSignal): void {
    this.#listener = listener;
    signal.addEventListener("abort", () => {
      this.#listener = undefined;
      this.#following.abort();
      this.#closing.abort();
    });
  }

  #follow(kernel: Kernel | undefined): void {
    this.#following.abort();
    this.#following = new AbortController();
    this.#kernel = kernel;
    const { signal } = this.#following;
    const onStatus = (status: string): void => {
      if (KERNEL_GONE.includes(status)) this.#listener?.status("closed");
    };
    const onConnection = (status: string): void => {
      if (status === "connected" || status === "disconnected") this.#listener?.status(status);
    };
    listen(kernel?.statusChanged, onStatus, signal);
    listen(kernel?.connectionStatusChanged, onConnection, signal);
    listen(kernel?.disposed, () => this.#moveOn(), signal);
  }

  #moveOn(): void {
    const closed = this.#kernel;
    const next = panelsOf(this.#application?.shell).find(({ context }) => {
      const kernel = kernelOf(context);
      return kernel && kernel !== closed && kernel.id === closed?.id;
    });
    if (!next) {
      this.#listener?.status("closed");
      return;
    }
    this.#model = undefined;
    this.#follow(kernelOf(next.context));
    // By then the extension has forgotten the closed notebook's manager.
    setTimeout(() => this.#application?.addWidgetManager(next));
  }
}
