/** Work that is written once, and run with synchronous or with asynchronous helpers. */
export type Steps<T> = Generator<unknown, T, unknown>;

/** `yield* wait(value)` stands for `await value`. */
export function* wait<T>(value: T | Promise<T>): Steps<T> {
  return (yield value) as T;
}

export function runSync<T>(steps: Steps<T>): T {
  let step = steps.next();
  while (!step.done) step = steps.next(step.value);
  return step.value;
}

export async function runAsync<T>(steps: Steps<T>): Promise<T> {
  let step = steps.next();
  while (!step.done) {
    step = await Promise.resolve(step.value).then(
      (value) => steps.next(value),
      (error) => steps.throw(error),
    );
  }
  return step.value;
}
