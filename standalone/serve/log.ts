export function log(text: string): void {
  console.error(`${new Date().toISOString()} ${text}`);
}
