/// <reference types="node" preserve="true" />
import "./index.js";

export type { LogEntry, LogLevel } from "../widget/log/lines.js";
export { Logger, type LoggerOptions } from "../widget/log/logger.js";
