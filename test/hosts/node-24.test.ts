import { testOnNode } from "../kernel/on-node.js";

// These use nothing of Node's that differs on 24 from both 20 and 26, where they do run.
testOnNode(24, {
  except: ["commands", "conformance", "input", "language", "protocol", "results", "transform"],
});
