import { onTestFailed } from 'vitest';

export const soak = process.env.LATCHLESS_SOAK === '1';

/** A seed for the running test, printed if it fails. `LATCHLESS_SEED` replays it. */
export function testSeed(): number {
  const seed = Number(process.env.LATCHLESS_SEED ?? Math.floor(Math.random() * 2 ** 31));
  onTestFailed(({ task }) => console.error(`Replay: LATCHLESS_SEED=${seed} npx vitest run ${task.file.name}`));
  return seed;
}
