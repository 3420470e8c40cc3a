export const COMMANDS = {
  install: "%install <package>…   installs packages with npm",
  typecheck: "%typecheck on|off     checks the types of each cell before it runs",
  time: "%time                 shows how long the rest of the cell takes",
  help: "%help                 shows this list",
};

export interface CommandLine {
  name: string;
  args: string[];
}

interface SplitCell {
  commands: CommandLine[];
  /** Whether it has `%time`, after which code may follow on the same line. */
  isTimed: boolean;
  code: string;
}

/**
 * Takes the `%` lines off the top of a cell. Further down, `%` may be an operator or text.
 * They become spaces, so the code keeps its positions.
 */
export function splitCommands(source: string): SplitCell {
  const leading = /\s+|\/\/.*|^#!.*|(%%?time)(?!\S)|%(.*)/y;
  const commands: CommandLine[] = [];
  let [blanked, end, isTimed] = ["", 0, false];
  for (let match = leading.exec(source); match; match = leading.exec(source)) {
    const [text, time, line] = match;
    if (time) isTimed = true;
    end = leading.lastIndex;
    blanked += /^[%#]/.test(text) ? " ".repeat(text.length) : text;
    if (line === undefined) continue;
    const words = [...line.replace(/\s\/\/.*/, "").matchAll(/"([^"]*)"|'([^']*)'|\S+/g)];
    const [name = "", ...args] = words.map(([word, double, single]) => double ?? single ?? word);
    commands.push({ name, args });
  }
  return { commands, isTimed, code: blanked + source.slice(end) };
}

/** Advice for a line that is no TypeScript, if it looks like a command. */
export function commandAdvice(line: string): string | undefined {
  const packages = /^\s*!?(?:npm|pnpm|yarn) (?:install|i|add)\b(.*)/.exec(line)?.[1];
  if (packages !== undefined) return `To install packages, start a cell with: %install${packages}`;
  if (/^\s*%[a-z]/.test(line)) return "Commands go at the top of a cell, before any code.";
  const command = /^!([a-z][\w.-]* +[-\w./"'].*)/.exec(line)?.[1];
  return (
    command &&
    `To run a program: require("node:child_process").execSync(${JSON.stringify(command)}, { stdio: "inherit" })`
  );
}

/** The name in a cell that is only `name?` or `?name`. */
export function helpTopic(source: string): string | undefined {
  const [, before, name, after] = /^(\?*)([$.\p{ID_Continue}]+)(\?*)$/u.exec(source.trim()) ?? [];
  return before || after ? name : undefined;
}
