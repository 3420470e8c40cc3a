import type { Readable } from "node:stream";

/** Unlike `readline`, it splits at line feeds alone: JSON text may hold U+2028. */
export function readLines(stream: Readable, receive: (line: string) => void): void {
  let start = "";
  stream.setEncoding("utf8").on("data", (chunk: string) => {
    const lines = chunk.split("\n");
    lines[0] = start + lines[0];
    start = lines.pop() as string;
    for (const line of lines) receive(line);
  });
}
