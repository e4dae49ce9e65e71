/** Starts the message of every failed check, since an error's class does not survive leaving its thread. */
export const WRONG = 'wrong answer: ';

export function wrong(what: string): never {
  throw new Error(WRONG + what);
}

export function expectEqual(what: string, actual: unknown, expected: unknown): void {
  if (actual !== expected) wrong(`${what} is ${actual}, not ${expected}`);
}
