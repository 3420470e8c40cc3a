/** Steps that stay synchronous for as long as their inputs are. */
import { types } from "node:util";

export type Maybe<T> = T | Promise<T>;

/** Unlike `instanceof`, this asks nothing of the value, which may be a proxy that throws. */
export function isPromise<T>(value: Maybe<T>): value is Promise<T> {
  return types.isPromise(value);
}

export function andThen<T, U>(value: Maybe<T>, next: (value: T) => Maybe<U>): Maybe<U> {
  return isPromise(value) ? value.then(next) : next(value);
}

export function allOf<T>(values: Maybe<T>[]): Maybe<T[]> {
  return values.some(isPromise) ? Promise.all(values) : (values as T[]);
}

/** Runs `task`, and gives a throw or a rejection to `recover`. */
export function attempt<T>(task: () => Maybe<T>, recover: (error: unknown) => T): Maybe<T> {
  try {
    const result = task();
    return isPromise(result) ? result.catch(recover) : result;
  } catch (error) {
    return recover(error);
  }
}
