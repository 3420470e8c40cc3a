import { describe } from "vitest";
import { testOnNode } from "../kernel/on-node.js";

// `npm test` runs the same suites on the current Node.
describe.skipIf(process.versions.node.startsWith("20."))("Node 20", () => testOnNode(20));
