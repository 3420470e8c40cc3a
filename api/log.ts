/// <reference types="node" preserve="true" />
import "./index.js";

export type { LogEntry, LogLevel, LogLine } from "../ui/log/lines.js";
export { Logger, type LoggerOptions } from "../ui/log/logger.js";
