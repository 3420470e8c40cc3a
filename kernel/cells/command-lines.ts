export const COMMANDS = {
  install: "%install <package>…   installs packages with npm",
  typecheck: "%typecheck on|off     checks the types of each cell before it runs",
  help: "%help                 shows this list",
};

export interface CommandLine {
  name: string;
  args: string[];
}

/**
 * Takes the `%` lines off the top of a cell. Further down, `%` may be an operator or text.
 * They become spaces, so the code keeps its positions.
 */
export function splitCommands(source: string): { commands: CommandLine[]; code: string } {
  const leading = /\s+|\/\/.*|%(.*)/y;
  const commands: CommandLine[] = [];
  let [blanked, end] = ["", 0];
  for (let match = leading.exec(source); match; match = leading.exec(source)) {
    const [text, line] = match;
    end = leading.lastIndex;
    blanked += line === undefined ? text : " ".repeat(text.length);
    if (line === undefined) continue;
    const words = [...line.replace(/\s\/\/.*/, "").matchAll(/"([^"]*)"|'([^']*)'|\S+/g)];
    const [name = "", ...args] = words.map(([word, double, single]) => double ?? single ?? word);
    commands.push({ name, args });
  }
  return { commands, code: blanked + source.slice(end) };
}

/** The name in a cell that is only `name?` or `?name`. */
export function helpTopic(source: string): string | undefined {
  const [, before, name, after] = /^(\?*)([$.\p{ID_Continue}]+)(\?*)$/u.exec(source.trim()) ?? [];
  return before || after ? name : undefined;
}
