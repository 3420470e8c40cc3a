export interface ChatMessage {
  /** A system message goes to `reply`, and never to the page. */
  role: "user" | "assistant" | "system";
  content: string;
}

export const MESSAGES_WANTED =
  'an array of { role: "user" | "assistant" | "system", content: string }';

export function areMessages(given: unknown): boolean {
  const isMessage = ({ role, content }: ChatMessage): boolean =>
    ["user", "assistant", "system"].includes(role) && typeof content === "string";
  return Array.isArray(given) && [...given].every((one) => isMessage(Object(one)));
}
