import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { Context } from "hono";
import { HTTPException } from "hono/http-exception";

export type Values = Record<string, unknown>;
type Issue = StandardSchemaV1.Issue;

/** The query, the form or JSON body, and the path's parameters. A repeated name gives an array. */
export async function readValues(c: Context, params: Values): Promise<Values> {
  const query = c.req.url.includes("?") ? group(new URL(c.req.url).searchParams) : {};
  return { ...query, ...(await readBody(c)), ...params };
}

async function readBody(c: Context): Promise<Values> {
  const type = c.req.header("content-type") ?? "";
  try {
    if (/^application\/x-www-form-urlencoded/i.test(type)) {
      return group(new URLSearchParams(await c.req.text()));
    }
    if (/^multipart\/form-data/i.test(type)) return group(await c.req.formData());
    return /^application\/json/i.test(type) ? await c.req.json() : {};
  } catch (error) {
    throw new HTTPException(400, { message: `The request's body cannot be read: ${error}` });
  }
}

function group(fields: Iterable<[string, unknown]>): Values {
  const lists = new Map<string, unknown[]>();
  for (const [name, value] of fields) {
    if (!lists.get(name)?.push(value)) lists.set(name, [value]);
  }
  return Object.fromEntries(
    [...lists].map(([name, list]) => [name, list.length === 1 ? list[0] : list]),
  );
}

const BOOLEANS = new Map([
  ["true", true],
  ["on", true],
  ["false", false],
  ["off", false],
]);

function scalarReadings(text: unknown): unknown[] {
  if (typeof text !== "string") return [];
  if (text.trim() === "") return [undefined, null];
  if (BOOLEANS.has(text)) return [BOOLEANS.get(text)];
  if (/^\d{4}-\d\d-\d\d/.test(text)) return [new Date(text)];
  if (!/^\s*[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?\s*$/i.test(text)) return [];
  if (!/^-?\d+$/.test(text)) return [Number(text)];
  return Number.isSafeInteger(Number(text)) ? [Number(text), BigInt(text)] : [BigInt(text)];
}

/** What a form's text may have meant. An unticked box and an empty list send nothing at all. */
function readingsOf(sent: unknown): unknown[] {
  if (sent === undefined) return [false, []];
  if (Array.isArray(sent)) return [sent.map((item) => scalarReadings(item)[0] ?? item)];
  const scalars = scalarReadings(sent);
  return [...scalars, [sent], ...scalars.slice(0, 1).map((scalar) => [scalar])];
}

function pathOf(issue: Issue): string[] {
  return (issue.path ?? []).map((step) => String(typeof step === "object" ? step.key : step));
}

function sharedPrefix(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/**
 * Validates a form's values, which are all text. Standard Schema does not say which type a field
 * wants, so each refused field is tried as the other things that its text could mean.
 */
export async function validateValues(schema: StandardSchemaV1, sent: Values): Promise<unknown> {
  const values = { ...sent };
  const issuesWith = async (field: string, value: unknown): Promise<Issue[]> => {
    const { issues = [] } = await schema["~standard"].validate({ ...values, [field]: value });
    return issues.filter((issue) => pathOf(issue)[0] === field);
  };
  const tried = new Set<string>();
  for (;;) {
    const result = await schema["~standard"].validate(values);
    if (!result.issues) return result.value;
    const field = result.issues.map((i) => pathOf(i)[0]).find((f) => f && !tried.has(f));
    if (!field) throw refusal(result.issues);
    tried.add(field);
    const text = Object.hasOwn(sent, field) ? sent[field] : undefined;
    const value = await bestReading(text, (reading) => issuesWith(field, reading));
    Object.defineProperty(values, field, { value, enumerable: true });
  }
}

/** The first reading that passes; else the one refused for a better reason than its type. */
async function bestReading(
  sent: unknown,
  issuesWith: (reading: unknown) => Promise<Issue[]>,
): Promise<unknown> {
  const refused: { reading: unknown; message: string }[] = [];
  for (const reading of [sent, ...readingsOf(sent)]) {
    const [issue] = await issuesWith(reading);
    if (!issue) return reading;
    refused.push({ reading, message: issue.message });
  }
  const wrongType = (await issuesWith(new Map()))[0]?.message ?? "";
  const isAboutType = (message: string): boolean =>
    sharedPrefix(message, wrongType) > wrongType.length / 2;
  return (refused.find(({ message }) => !isAboutType(message)) ?? { reading: sent }).reading;
}

function refusal(issues: readonly Issue[]): HTTPException {
  const lines = issues.map((issue) => [pathOf(issue).join("."), issue.message].filter(Boolean));
  return new HTTPException(422, { message: lines.map((line) => line.join(": ")).join("; ") });
}

/** Validates one value, such as a setter's, with the same conversions. */
export async function validateValue(schema: StandardSchemaV1, sent: unknown): Promise<unknown> {
  const issuesWith = async (reading: unknown): Promise<Issue[]> => [
    ...((await schema["~standard"].validate(reading)).issues ?? []),
  ];
  const result = await schema["~standard"].validate(await bestReading(sent, issuesWith));
  if (result.issues) throw refusal(result.issues);
  return result.value;
}
