import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { soak, testSeed } from '../support/seed.ts';

const cwd = fileURLToPath(new URL('../..', import.meta.url));

function faults(signal, ...args) {
  const command = ['scripts/run.mjs', 'packages/checker/src/faults/main.ts', ...args];
  const env = { ...process.env, LATCHLESS_SEED: String(testSeed()) };
  return new Promise((resolve) =>
    execFile(process.execPath, command, { cwd, env, signal }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, output: stdout + stderr }),
    ),
  );
}

test(soak ? 'every generated fault is caught or excused' : 'a sample of the generated faults is caught', {
  timeout: soak ? 7_200_000 : 300_000,
}, async ({ signal }) => {
  const { code, output } = await faults(signal, '--fresh', '--threads', '1', ...(soak ? [] : ['--sample', '2']));
  if (soak) console.log(output);
  expect(code, output).toBe(0);
  expect(output).toMatch(/: [1-9]\d* caught, \d+ harmless, 0 surviving/);
});

test.for([
  [['packages/nothing'], 'is no package with algorithms; there are packages/atomics'],
  [['--threads', '0'], '--threads takes a whole number'],
])('%j is refused', async ([args, message], { signal }) => {
  expect(await faults(signal, ...args)).toEqual({ code: 2, output: expect.stringContaining(message) });
});
