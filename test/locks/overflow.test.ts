import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { soak } from '../support/seed.ts';

const program = bundle(new URL('./overflow-program.ts', import.meta.url));
const rounds = soak ? 1024 : 64;

const uses = [
  ...['reentrant', 'reader', 'mutex', 'keyed', 'alternating'].flatMap((use) =>
    ['withLock', 'lock', 'tryLock'].map((form) => ({ use, form })),
  ),
  { use: 'condition', form: 'lock' },
  { use: 'semaphore', form: 'acquire' },
];

test.for(uses)('a caught stack overflow leaves nothing held: $use, $form', ({ use, form }) => {
  for (const warmUp of soak ? [0, 10_000] : [0]) {
    const output = execFileSync(process.execPath, ['--stack-size=100', program, use, form, rounds, warmUp], {
      timeout: 110_000,
    });
    expect(JSON.parse(output)).toEqual({ overflows: rounds, failures: [] });
  }
});
