/*
 * Which branches of the algorithm files run under the scheduler: npm run coverage -- [options] [paths]
 *
 *   paths     packages or test files. Their tests are run, and their packages reported. Default: all
 *   --merge   also counts what other test files reached when last run, in the source files that have not changed since
 *   --report  runs no test, and implies --merge
 */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { checkout } from '../checkout.ts';
import { algorithmFiles, packageOf, scheduledTests } from './files.ts';
import { type Hits, hitsPath, instrumentedPath } from './folder.ts';
import { Measured } from './measured.ts';

/** The least share of all branches, in percent, with which a run of everything succeeds. */
const TARGET = 95;

const folder = join(checkout, 'node_modules/.cache/latchless-coverage');

function runTests(tests: readonly string[], files: readonly Measured[]): boolean {
  rmSync(join(folder, 'source'), { recursive: true, force: true });
  for (const part of ['source', 'hits']) mkdirSync(join(folder, part), { recursive: true });
  for (const { file, instrumented } of files) writeFileSync(instrumentedPath(folder, file), instrumented);
  for (const test of tests) rmSync(hitsPath(folder, test), { force: true });
  const vitest = join(checkout, 'node_modules/vitest/vitest.mjs');
  // One seed, so that the random schedules are the same every time.
  const env = { LATCHLESS_SEED: '1', ...process.env, LATCHLESS_COVERAGE: folder };
  const args = [vitest, 'run', '--reporter', 'dot', '--testTimeout', '600000', ...tests];
  return spawnSync(process.execPath, args, { cwd: checkout, env, stdio: 'inherit' }).status === 0;
}

function share(files: readonly Measured[]): { branches: number; run: number; percent: number } {
  const branches = files.reduce((sum, file) => sum + file.branches, 0);
  const run = files.reduce((sum, file) => sum + file.taken, 0);
  return { branches, run, percent: Math.floor((1000 * run) / Math.max(branches, 1)) / 10 };
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { merge: { type: 'boolean' }, report: { type: 'boolean' } },
});
const paths = positionals.map((path) => relative(checkout, resolve(path)));
const allTests = scheduledTests(checkout);
const isUnder = (test: string, path: string): boolean => `${test}/`.startsWith(`${path}/`);
for (const path of paths) {
  if (!allTests.some((test) => isUnder(test, path))) throw new RangeError(`No test in ${path} uses the checker`);
}
const tests = allTests.filter((test) => paths.length === 0 || paths.some((path) => isUnder(test, path)));
const files = algorithmFiles(checkout).map((file) => new Measured(file, readFileSync(join(checkout, file), 'utf8')));
const passed = values.report || runTests(tests, files);

for (const test of values.merge || values.report ? allTests : tests) {
  if (!existsSync(hitsPath(folder, test))) continue;
  const hits: Record<string, Hits> = JSON.parse(readFileSync(hitsPath(folder, test), 'utf8'));
  for (const measured of files) measured.add(hits[measured.file]);
}

const shown = files.filter(({ file }) => paths.length === 0 || paths.map(packageOf).includes(packageOf(file)));
const packages = [...new Set(shown.map(({ file }) => packageOf(file)))];
const rows = packages.map((name) => [name, share(shown.filter(({ file }) => packageOf(file) === name))]);
console.log(shown.flatMap((measured) => measured.missed()).join('\n'));
console.table({ ...Object.fromEntries(rows), all: share(shown) });
const short = paths.length === 0 && share(files).percent < TARGET;
if (short) console.error(`Fewer than ${TARGET}% of the branches ran.`);
if (short || !passed) process.exitCode = 1;
