/** Node imports this before the file of a worker or a forked child, so that it can be TypeScript. */
import { prepareRealm } from "../process/realm.js";
import { registerHooks } from "./register-hooks.js";

prepareRealm();
registerHooks();
