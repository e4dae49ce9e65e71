import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

const run = (...args) =>
  spawnSync(process.execPath, ['scripts/run.mjs', 'examples/crawler/main.ts', ...args], {
    encoding: 'utf8',
    timeout: 100_000,
  });

function newFolder() {
  const root = mkdtempSync(join(tmpdir(), 'crawl é '));
  // Node's own removal cannot reach below the longest path.
  onTestFinished(() => void execFileSync('rm', ['-rf', root]));
  return root;
}

test('it counts everything once through an abort, loops of links, odd names and what it cannot read', ({ skip }) => {
  skip(process.platform === 'win32', 'needs POSIX links, names and permissions');
  const root = newFolder();
  for (let i = 0; i < 512; i++) {
    const leaf = join(root, ...i.toString(8).padStart(3, '0'));
    mkdirSync(leaf, { recursive: true });
    writeFileSync(join(leaf, 'file'), 'abc');
  }
  symlinkSync(root, join(root, '0/up'));
  symlinkSync('self', join(root, 'self'));
  for (const name of ['new\nline', '-rf', '日本語 😀', 'back\\slash']) writeFileSync(join(root, name), 'a');
  const linux = process.platform === 'linux';
  if (linux) mkdirSync(Buffer.concat([Buffer.from(`${root}/`), Buffer.of(0xff, 0xfe)]));
  // The superuser reads it anyway.
  const locked = process.getuid() === 0 ? 0 : 1;
  mkdirSync(join(root, 'locked'));
  chmodSync(join(root, 'locked'), 0);

  const { status, stdout, stderr } = run(root);
  chmodSync(join(root, 'locked'), 0o700);
  expect(stderr).toMatch(locked ? /^Skipped ".*locked": EACCES.*\n$/ : /^$/);
  const folders = 585 + Number(linux) + 1 - locked;
  expect(stdout.split('\n')).toEqual([
    expect.stringMatching(/^Aborting worker \d /),
    `${folders} folders, 516 files, 1540 bytes, 2 links not followed, ${locked} unreadable`,
    '',
  ]);
  expect(status).toBe(0);
});

test('a path that is too long for the system is reported, and the rest is counted', ({ skip }) => {
  skip(process.platform !== 'linux', "needs Linux's limit on paths, and a mkdir that goes beyond it");
  const root = newFolder();
  execFileSync('mkdir', ['-p', `${'d'.repeat(200)}/`.repeat(25)], { cwd: root });
  const { status, stdout, stderr } = run(root);
  expect(stderr).toMatch(/^Skipped .*ENAMETOOLONG.*\n$/);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/ 1 unreadable\n$/)]);
});

test('a missing path is an error that names it', () => {
  const { status, stdout, stderr } = run('no such folder');
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/^Cannot crawl "no such folder": ENOENT/);
});
