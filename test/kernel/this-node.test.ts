import { testOnNode } from "./on-node.js";

testOnNode(Number.parseInt(process.versions.node, 10));
