/// <reference types="node" preserve="true" />
import "./index.js";

export { createTestHost, type TestHost } from "../testing/test-host.js";
