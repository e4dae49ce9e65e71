import { expect, onTestFailed } from 'vitest';

export const soak = process.env.LATCHLESS_SOAK === '1';

let current: { test: string | undefined; seed: number } = { test: undefined, seed: 0 };

/** A seed for the running test, printed if it fails. `LATCHLESS_SEED` replays it. */
export function testSeed(): number {
  const test = expect.getState().currentTestName;
  if (test !== undefined && test === current.test) return current.seed;
  const seed = Number(process.env.LATCHLESS_SEED ?? Math.floor(Math.random() * 2 ** 31));
  onTestFailed(({ task }) => console.error(`Replay: LATCHLESS_SEED=${seed} npx vitest run ${task.file.name}`));
  current = { test, seed };
  return seed;
}
