import { spawnSync } from 'node:child_process';
import { linkSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emptyFolder, writeFiles } from '../../test/package/project.ts';

const find = (folder, ...args) =>
  spawnSync(process.execPath, ['scripts/run.mjs', 'examples/duplicates/main.ts', ...args], {
    encoding: 'utf8',
    env: { ...process.env, INIT_CWD: folder },
    timeout: 100_000,
  });

test('finds the copies although a worker dies in the middle of a file', () => {
  const long = 'x'.repeat(3_000_000);
  const folder = writeFiles(emptyFolder(), {
    'a/long': `${long}1`,
    'a/long, but for its end': `${long}2`,
    "b/deep/it's 日本語": `${long}1`,
    'a/lf': 'one\n',
    'b/cr': 'one\r',
    'b/lf': 'one\n',
    'b/lf again': 'one\n',
    'a/empty': '',
    'b/empty': '',
  });
  const { status, stdout, stderr } = find(folder, '--kill', 'a', 'b');
  expect(stderr).toMatch(/^A worker dies while it reads .*\n$/);
  expect(status).toBe(0);
  expect(stdout.replaceAll('\\', '/').split('\n\n')).toEqual([
    '3 copies of 4 bytes:\n  a/lf\n  b/lf\n  b/lf again',
    "2 copies of 3000001 bytes:\n  a/long\n  b/deep/it's 日本語",
    'Files: 7. Groups of copies: 2. Bytes to spare: 3000009.\n',
  ]);
});

test('another name is no copy, a name need not be UTF-8, and what is missing is named', ({ skip }) => {
  skip(process.platform !== 'linux', 'needs links, pipes, and names of any bytes');
  const folder = writeFiles(emptyFolder(), { 'a/file': 'text' });
  const at = (name) => join(folder, 'a', name);
  mkdirSync(at('none'));
  linkSync(at('file'), at('hard'));
  symlinkSync('file', at('soft'));
  symlinkSync('.', at('loop'));
  symlinkSync('gone', at('broken'));
  spawnSync('mkfifo', [at('pipe')]);
  writeFileSync(Buffer.concat([Buffer.from(at('caf')), Buffer.of(0xe9)]), 'text');
  const { status, stdout, stderr } = find(folder, 'a/', 'a/file', '.', 'nowhere');
  expect(stderr).toMatch(/^Skipped nowhere: ENOENT.*\n$/);
  expect(status).toBe(1);
  expect(stdout).toBe(
    '2 copies of 4 bytes:\n  a/caf\ufffd\n  a/file\n\nFiles: 2. Groups of copies: 1. Bytes to spare: 4.\n',
  );
});
