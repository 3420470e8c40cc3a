/** Who has a place on the server, and for how long. */
import { CLOSE } from "../../widget/protocol/web.js";
import { Allowance, type Totals } from "./allowance.js";
import type { App } from "./app.js";
import { CONNECT_MS, type Limits } from "./limits.js";
import type { PageRequest } from "./served-session.js";
import { type Socket, Visit } from "./visit.js";

/**
 * A visit takes a place only when its page connects, so requests that never do, such as a
 * crawler's, push out nothing but each other.
 */
export class Visits {
  #limits: Limits;
  #isShared: boolean;
  #byId = new Map<string, Visit>();
  #byAddress = new Map<string, Visit>();
  /** Each of these has its oldest first. */
  #expected = new Set<Visit>();
  #connected = new Set<Visit>();
  #away = new Set<Visit>();
  #held: Totals = { uploads: 0, messages: 0 };

  constructor(limits: Limits, isShared: boolean) {
    this.#limits = limits;
    this.#isShared = isShared;
  }

  get counts(): { connected: number; away: number; expected: number } {
    return {
      connected: this.#connected.size,
      away: this.#away.size,
      expected: this.#expected.size,
    };
  }

  get isBusy(): boolean {
    return [...this.#connected].some(({ isBusy }) => isBusy);
  }

  /** Its id alone reaches no visit: the browser must be the one that began it. */
  find(id: string | undefined, owner: string | undefined): Visit | undefined {
    const visit = this.#byId.get(id ?? "");
    return visit?.parts.owner === owner ? visit : undefined;
  }

  /** The visit that a reload or a second tab goes on with. */
  resume(owner: string, address: string): Visit | undefined {
    const visit = this.#byAddress.get(`${owner} ${address}`);
    if (visit?.parts.session.ending) this.end(visit, CLOSE.reload);
    else if (visit) {
      if (!this.#connected.has(visit)) this.#keep(visit, Math.max(CONNECT_MS, this.#limits.keepMs));
      return visit;
    }
    return undefined;
  }

  hasRoomFor(visit?: Visit): boolean {
    return this.#connected.size < this.#limits.visitors || this.#connected.has(visit as Visit);
  }

  begin(owner: string, address: string, app: App, request: PageRequest): Visit {
    const [limits, isShared] = [this.#limits, this.#isShared];
    const [oldest] = this.#expected;
    if (oldest && this.#expected.size >= limits.visitors) this.end(oldest, CLOSE.reload);
    const session = isShared
      ? app.shared(limits.uploadBytes)
      : app.start(request, limits.uploadBytes);
    const allowance = new Allowance(limits, this.#held);
    const visit = new Visit({ owner, address, app, session, isShared, allowance, limits });
    this.#byId.set(visit.id, visit);
    this.#byAddress.set(`${owner} ${address}`, visit);
    this.#expected.add(visit);
    this.#keep(visit, CONNECT_MS);
    return visit;
  }

  connect(visit: Visit, socket: Socket): void {
    clearTimeout(visit.timer);
    visit.timer = undefined;
    visit.sockets.add(socket);
    this.#expected.delete(visit);
    this.#away.delete(visit);
    this.#connected.add(visit);
    // Someone who is here comes before someone who may come back.
    const [longestAway] = this.#away;
    if (longestAway && this.#connected.size + this.#away.size > this.#limits.visitors)
      this.end(longestAway, CLOSE.reload);
  }

  disconnect(visit: Visit, socket: Socket): void {
    visit.disconnect(socket);
    if (visit.sockets.size > 0 || !this.#connected.delete(visit)) return;
    this.#away.add(visit);
    this.#keep(visit, this.#limits.keepMs);
  }

  end(visit: Visit, code: number): void {
    if (!this.#byId.delete(visit.id)) return;
    this.#byAddress.delete(`${visit.parts.owner} ${visit.parts.address}`);
    for (const group of [this.#expected, this.#connected, this.#away]) group.delete(visit);
    visit.close(code);
  }

  /** Ends the visits to one app, or all. */
  endAll(code: number, app?: App): void {
    for (const visit of this.#byId.values())
      if (!app || visit.parts.app === app) this.end(visit, code);
  }

  #keep(visit: Visit, delay: number): void {
    clearTimeout(visit.timer);
    visit.timer = setTimeout(() => this.end(visit, CLOSE.reload), delay).unref();
  }
}
