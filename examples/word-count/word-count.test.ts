import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { soak } from '../../test/support/seed.ts';
import { triplesOf } from './text.ts';

const folder = mkdtempSync(join(tmpdir(), 'word-count-'));
afterAll(() => rmSync(folder, { recursive: true }));

const program = ['scripts/run.mjs', 'examples/word-count/main.ts'];
const count = (...paths) =>
  spawnSync(process.execPath, [...program, ...paths], {
    encoding: 'utf8',
    env: { ...process.env, INIT_CWD: folder },
    timeout: 100_000,
  });

test('counts the TypeScript library files by default, both ways', async ({ skip }) => {
  skip(process.platform === 'win32', 'needs process groups, to stop the program half way');
  const child = spawn(process.execPath, program, { detached: true, stdio: ['ignore', 'pipe', 'inherit'] });
  // The triples that follow take ten times as long, and are left to the soak.
  onTestFinished(() => child.exitCode !== null || process.kill(-child.pid));
  let stdout = '';
  for await (const text of child.stdout) {
    stdout += text;
    if (stdout.includes('Both agree')) break;
  }
  expect(Number(/^(\d+) words/.exec(stdout)[1])).toBeGreaterThan(300_000);
  expect(stdout).toMatch(
    /One shared map +\d+ ms +\d+ MiB at peak\nA Map per worker, merged +\d+ ms +\d+ MiB.*\nBoth agree/,
  );
});

test.runIf(soak)('goes on to count their triples', () => {
  const { status, stdout } = count();
  expect(status).toBe(0);
  expect(Number(/(\d+) different word triples\n\nOne shared map/.exec(stdout)[1])).toBeGreaterThan(50_000);
  expect(stdout.match(/Both agree/g).length).toBe(2);
});

test('a triple is any three words in a row', () => {
  writeFileSync(join(folder, 'four'), 'One two,\nthree four');
  expect(triplesOf(join(folder, 'four'))).toEqual(['one two three', 'two three four']);
});

test('counts every encoding and line ending alike, and names the files that it skips', () => {
  const text = (end) => `Café 日本語${end}café${end}`;
  const utf16 = () => Buffer.from(`\ufeff${text('\r\n')}`, 'utf16le');
  const files = {
    lf: text('\n'),
    cr: text('\r').normalize('NFD'),
    bom: `\ufeff${text('\r\n')}`,
    'deep/le': utf16(),
    'deep/be': utf16().swap16(),
    empty: '',
    latin1: Buffer.from('café au lait', 'latin1'),
    binary: Buffer.from([65, 0, 66, 0]),
  };
  mkdirSync(join(folder, 'texts/deep'), { recursive: true });
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(folder, 'texts', name), contents);
  const { status, stdout, stderr } = count('texts');
  expect(status).toBe(0);
  expect(stdout).toMatch(/^15 words, 2 different, in 6 files\n\n +10 {2}café\n +5 {2}日本語\n/);
  expect(stderr).toMatch(/^Skipped texts.binary: .*\nSkipped texts.latin1: .*utf-8\n$/);
});

test('a missing path gets one line and a failing exit code', () => {
  expect(count('nowhere')).toMatchObject({ status: 1, stdout: '', stderr: 'No such file or folder: nowhere\n' });
});
