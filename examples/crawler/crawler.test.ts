import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { ConcurrentHashMap, codecs, share, WorkQueue } from 'latchless';
import { recoverOnExit } from 'latchless/node';
import { expect, onTestFinished, test } from 'vitest';
import { bundle } from '../../test/support/bundle.ts';
import { testPool } from '../../test/support/pool.ts';
import { seededRandom } from '../../test/support/random.ts';
import { soak, testSeed } from '../../test/support/seed.ts';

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

test('it loses no file while one worker after another is aborted at a random moment', async () => {
  const random = seededRandom(testSeed());
  const root = mkdtempSync(join(tmpdir(), 'crawl-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const files = soak ? 8 ** 5 : 600;
  for (let i = 0; i < files; i++) {
    const leaf = join(root, ...i.toString(8).padStart(5, '0'));
    mkdirSync(leaf, { recursive: true });
    writeFileSync(join(leaf, 'file'), 'abc');
  }
  const crawl = {
    // No folder has this name, so no worker gets stuck by itself.
    root: '',
    queue: new WorkQueue({ value: codecs.string, maxAttempts: Infinity }),
    folders: new ConcurrentHashMap(),
    unreadable: new ConcurrentHashMap(),
  };
  const { queue, folders } = crawl;
  onTestFinished(recoverOnExit(crawl));
  queue.addOnce(Buffer.from(root).toString('latin1'));
  const worker = bundle(new URL('./worker.ts', import.meta.url));
  let aborts = 0;
  const pool = testPool(worker, 1);
  while (queue.pending > 0) {
    const abort = new AbortController();
    const task = pool.run(share(crawl), { signal: abort.signal });
    const enough = folders.size + 1 + random(files / 4);
    while (queue.pending > 0 && folders.size < enough) await setTimeout(1);
    const exited = once(pool.threads[0], 'exit');
    abort.abort();
    await Promise.all([expect(task).rejects.toThrow(/aborted/), exited]);
    if (queue.pending > 0) aborts++;
  }
  expect([...folders.values()].reduce((sum, totals) => sum + totals.files, 0)).toBe(files);
  expect([aborts > 0, crawl.unreadable.size, queue.drainFailed()]).toEqual([true, 0, []]);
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
