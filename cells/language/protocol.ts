/** The messages between the main thread and the language service's thread. Offsets are UTF-16. */

export interface Match {
  text: string;
  /** Where the text that it replaces starts. That text ends at the cursor. */
  start: number;
  /** Such as "method" or "keyword". */
  type: string;
}

export interface Completions {
  matches: Match[];
  /** Whether any variable is valid at the cursor. False for a member, an option or text. */
  isVariable: boolean;
  isComment: boolean;
}

export interface Description {
  signature: string;
  /** Markdown. */
  docs: string;
}

export interface Problem {
  message: string;
  offset: number;
}

export interface Answers {
  complete: Completions;
  describe: Description | undefined;
  check: Problem[];
}

export interface Question {
  id: number;
  kind: keyof Answers;
  code: string;
  cursor: number;
  /** The cells that ran since the last question. */
  executed: string[];
}

export interface Answer {
  id: number;
  value?: Answers[keyof Answers];
  error?: string;
}

/** Where the name that ends at `cursor` starts. */
export function wordStart(code: string, cursor: number): number {
  // Matched backwards, so that the time does not depend on the text before the word.
  const word = /(?<=([$\p{ID_Continue}]*))/uy;
  word.lastIndex = cursor;
  return cursor - (word.exec(code)?.[1]?.length ?? 0);
}
