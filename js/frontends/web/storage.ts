/** Notes from a page to the next one in its tab. Storage may be denied or full. */

export function leaveNote(name: string, value: unknown): void {
  try {
    sessionStorage.setItem(
      `cellwire ${name} ${location.href.split("#")[0]}`,
      JSON.stringify(value),
    );
  } catch (error) {
    console.warn("[cellwire]", error);
  }
}

export function takeNote<T>(name: string): T | undefined {
  try {
    const key = `cellwire ${name} ${location.href.split("#")[0]}`;
    const text = sessionStorage.getItem(key);
    sessionStorage.removeItem(key);
    return text ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}
