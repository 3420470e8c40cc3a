import { logoSvg } from "./logo.js";

export interface KernelSpec {
  argv: string[];
  display_name: string;
  language: string;
  interrupt_mode: "message";
  metadata: Record<string, unknown>;
}

/** The contents of kernel.json, for the command at `cliPath`. */
export function kernelSpec(cliPath: string): KernelSpec {
  return {
    argv: [process.execPath, cliPath, "kernel", "{connection_file}"],
    display_name: "Cellwire (TypeScript)",
    language: "typescript",
    // A signal's handler cannot run while a cell spins. A message reaches the socket thread.
    interrupt_mode: "message",
    metadata: { debugger: false, supported_encryption: ["curve"] },
  };
}

/** The files that lie beside kernel.json, by name. */
export function kernelSpecFiles(): Record<string, Uint8Array> {
  return { "logo-svg.svg": Buffer.from(logoSvg) };
}
