import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'logger-'));
afterAll(() => rmSync(folder, { recursive: true }));

const logTo = (path) =>
  spawnSync(process.execPath, ['scripts/run.mjs', 'examples/logger/main.ts', path], {
    encoding: 'utf8',
    timeout: 100_000,
  });

test('every line reaches the file once, in the order of its worker', () => {
  const path = join(folder, 'log');
  expect(logTo(path)).toMatchObject({ status: 0, stdout: expect.stringMatching(/^60000 lines in \d+ writes/) });
  const served = { alpha: 0, beta: 0, gamma: 0 };
  const lines = readFileSync(path, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => line.split(' '));
  expect(lines.find(([, name, , , request]) => Number(request) !== ++served[name])).toBeUndefined();
  expect(served).toEqual({ alpha: 20_000, beta: 20_000, gamma: 20_000 });
});

test('a file that cannot be opened ends the program, with nobody left waiting', () => {
  expect(logTo(join(folder, 'missing/log'))).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^ENOENT.*\n$/),
  });
});
