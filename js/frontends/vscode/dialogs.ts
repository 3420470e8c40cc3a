/** In VS Code's sandbox the page's own dialogs do nothing, and VS Code's cannot block a script. */
import type { Dialog } from "../../../widget/protocol/vscode.js";

type Ask = (dialog: Dialog, question: string) => Promise<string | null>;
type Answer = (dialog: "confirm" | "prompt", question: string) => string | null;

const SCRIPT = /^(?:js|javascript):(.*\b(?:confirm|prompt)\s*\(.*)$/s;

export function replaceDialogs(ask: Ask, signal: AbortSignal): void {
  const refuse: Answer = (dialog, question) => {
    const advice = `A script cannot wait for ${dialog}() in VS Code, so it was cancelled. Use hx-confirm.`;
    void ask("alert", `${question}\n\n${advice}`);
    return null;
  };
  let answer = refuse;
  window.alert = (text = "") => void ask("alert", String(text));
  window.confirm = (question = "") => answer("confirm", String(question)) !== null;
  window.prompt = (question = "") => answer("prompt", String(question));

  /** Leaves the expression at each new question, and evaluates it again with the answers so far. */
  async function evaluateAsking(expression: () => Promise<unknown>): Promise<unknown> {
    const answers: (string | null)[] = [];
    for (;;) {
      const given = [...answers];
      let asking: Promise<string | null> | undefined;
      answer = (dialog, question) => {
        if (given.length > 0) return given.shift() ?? null;
        asking ??= ask(dialog, question);
        throw new Error("The answer is yet to come");
      };
      const result = expression();
      answer = refuse;
      if (!asking) return result;
      result.catch(() => {});
      answers.push(await asking);
    }
  }

  const rewrite = (event: Event): void => {
    const { ctx } = (event as CustomEvent).detail;
    const expression = SCRIPT.exec(ctx.confirm)?.[1];
    if (!expression) return;
    const confirm = `js:ctx.evaluateAsking(async () => (${expression}))`;
    Object.assign(ctx, { evaluateAsking, confirm });
  };
  document.addEventListener("htmx:confirm", rewrite, { signal });
}
