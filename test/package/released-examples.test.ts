/* The examples as they were released, taken from the history, against the package as it is now. */
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { buildSync } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { checkout } from '../support/bundle.ts';
import { soak } from '../support/seed.ts';
import { compile, pack, projectWith, run, writeFiles } from './project.ts';

const RELEASES = (soak ? ['5097a89', '408ed94'] : ['408ed94']).filter((release) => {
  const inHistory = spawnSync('git', ['cat-file', '-e', `${release}^{commit}`], { cwd: checkout }).status === 0;
  if (!inHistory)
    console.warn(`The examples of ${release} are not checked: this copy lacks it (git fetch --unshallow)`);
  return inHistory;
});

describe.for(RELEASES)('the examples of %s', (release) => {
  let project: string;
  beforeAll(() => {
    project = writeFiles(projectWith(pack()), { 'text.txt': 'one two two' });
    run(checkout, 'git', 'archive', '--output', join(project, 'examples.tar'), release, 'examples', 'packages');
    run(project, 'tar', 'xf', 'examples.tar');
    const sources = readdirSync(join(project, 'examples'), { recursive: true })
      .filter((name) => /(?<!\.test)\.ts$/.test(name))
      .map((name) => join('examples', name));
    compile(project, '--skipLibCheck', '--rewriteRelativeImportExtensions', ...sources);
  });

  const added = [
    ['crawler', /^\d+ folders, [1-9]\d* files, .* 0 unreadable$/m, 'examples'],
    ['server', /10 requests at once for \/primes\/2: .*1 × 200 miss/],
    ['recipes/leaderboard', /^(\d+) players have (\d+) points; the ranking has \1 with \2$/m],
  ];
  const examples = [
    ...(release === '5097a89' ? [] : added),
    ['word-count', /^3 words, 2 different, in 1 file/, 'text.txt'],
    ['logger', /^60000 lines in \d+ writes/, 'log.txt'],
    ['task-pool', /^Aborting worker \d, .*\nTask 500 was lost .*\n78498 primes below 1000000\n$/],
    ['recipes/aba', /B is on top\nwith a stamp: A and B are taken, and C is on top\n$/],
    ['recipes/counter-and-cache', /^counter: home has 20000, and went backwards 0 times\ncache: 0 reads/],
    ['recipes/factorizer', /^9000 requests, [1-9]\d* hits, 0 wrong answers\n$/],
    ['recipes/listeners', /^10000 events: audit heard 10000, metrics heard 10000\n/],
    ['recipes/number-range', /\none reference: 1 accepted/],
    ['recipes/token-cache', /\n2 tokens issued\n$/],
    ['recipes/vehicle-tracker', /^(\w+: 0 torn points\n){3}live view/],
  ];

  // All are compiled. Those after the first four are run by the soak.
  test.for(soak ? examples : examples.slice(0, 4))('%s compiles and runs unchanged', ([name, output, ...args]) => {
    expect(stripVTControlCharacters(run(project, process.execPath, `examples/${name}/main.js`, ...args))).toMatch(
      output,
    );
  });

  test("its library works in one thread with today's", () => {
    const outfile = join(project, 'released.js');
    const alias = Object.fromEntries(
      readdirSync(join(project, 'packages')).map((name) => [
        `@latchless/${name}`,
        join(project, 'packages', name, 'src'),
      ]),
    );
    const entryPoints = [join(project, 'packages/latchless/src/index.ts')];
    buildSync({ entryPoints, outfile, alias, bundle: true, format: 'esm', tsconfigRaw: {} });
    const program = `
      const copies = [await import('./released.js'), await import('latchless')];
      for (const order of [copies, copies.toReversed()]) {
        const maps = order.map(({ ConcurrentHashMap }) => new ConcurrentHashMap());
        for (let i = 0; i < 100; i++) for (const map of maps) map.increment('key' + (i % 10));
        await null;
        console.log(maps.map((map) => map.size).join());
      }`;
    writeFiles(project, { 'both.js': program });
    expect(run(project, process.execPath, 'both.js')).toBe('10,10\n10,10\n');
  });
});
