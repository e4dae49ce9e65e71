import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { Piscina } from 'piscina';
import { seededRandom } from '../../../../test/support/random.ts';
import { checkout } from '../checkout.ts';
import { algorithmFiles, packageOf, scheduledTests } from '../coverage/files.ts';
import { checksOf, digest } from './catalogue.ts';
import { complaints } from './complaints.ts';
import { describe } from './fault.ts';
import { hunt } from './hunt.ts';
import { filesOf, plantIn } from './plant.ts';

const USAGE = `Usage: npm run faults -- [package...] [--quick] [--list] [--verbose] [--fresh] [--threads n] [--sample n]

  package    Such as packages/cache. Default: all
  --quick    Gives up sooner on a fault, so it may list a survivor that a whole run would catch
  --list     Shows the faults, and tries none
  --verbose  Also names the test that catches each fault
  --fresh    Ignores what earlier runs have found for the same code and checks
  --threads  Default: one for each core
  --sample   Tries this many faults of one package, drawn by LATCHLESS_SEED`;

const flag = { type: 'boolean' } as const;
const text = { type: 'string' } as const;

function parse() {
  const options = { quick: flag, list: flag, verbose: flag, fresh: flag, help: flag, threads: text, sample: text };
  const { values, positionals } = parseArgs({ allowPositionals: true, options });
  const all = [...new Set(algorithmFiles(checkout).map(packageOf))];
  const named = positionals.map((path) => {
    const folder = `packages/${basename(path)}`;
    if (all.includes(folder)) return folder;
    throw new RangeError(`"${path}" is no package with algorithms; there are ${all.join(', ')}`);
  });
  const count = (name: 'threads' | 'sample'): number | undefined => {
    if (values[name] === undefined || /^[1-9]\d{0,2}$/.test(values[name])) return Number(values[name]) || undefined;
    throw new RangeError(`--${name} takes a whole number from 1 to 999, not "${values[name]}"`);
  };
  return { ...values, threads: count('threads'), sample: count('sample'), packages: named.length > 0 ? named : all };
}

/** A package's own tests; or, if it has none, those of the packages that are built on it. */
function testsFor(folder: string): string[] {
  const tests = scheduledTests(checkout);
  const own = tests.filter((test) => packageOf(test) === folder);
  const uses = (test: string): boolean =>
    readFileSync(join(checkout, packageOf(test), 'package.json'), 'utf8').includes(`"@latchless/${basename(folder)}"`);
  return own.length > 0 ? own : tests.filter(uses);
}

/** A commit that deletes needless code has a `Needless: packages/…` trailer for each fault that went with it. */
function countDeleted(folder: string): number {
  const args = ['log', '--format=%(trailers:key=Needless,valueonly)'];
  const { stdout } = spawnSync('git', args, { cwd: checkout, encoding: 'utf8' });
  return (stdout ?? '').split('\n').filter((line) => line === folder).length;
}

async function main(): Promise<void> {
  const { packages, sample, threads = availableParallelism(), quick = false, ...options } = parse();
  if (options.help) return console.log(USAGE);
  const seed = Number(process.env.LATCHLESS_SEED ?? Math.floor(Math.random() * 2 ** 31));
  const random = seededRandom(seed);
  const draw = <T>(items: readonly T[], count: number): T[] => {
    const rest = [...items];
    return Array.from({ length: Math.min(count, rest.length) }, () => rest.splice(random(rest.length), 1)[0] as T);
  };
  if (sample) console.log(`Replay with LATCHLESS_SEED=${seed}`);
  const worker = new URL('./worker.js', import.meta.url);
  const checker = digest(readFileSync(worker, 'utf8'));
  const pool = new Piscina({ filename: worker.href, minThreads: 0, maxThreads: threads, idleTimeout: 600_000 });
  const rows: Record<string, Record<string, number>> = {};
  try {
    for (const folder of sample ? draw(packages, 1) : packages) {
      const started = performance.now();
      const planted = plantIn(filesOf(folder));
      const faults = sample
        ? draw(
            planted.faults.filter(({ excuse }) => !excuse),
            sample,
          )
        : planted.faults;
      if (options.list) {
        for (const fault of faults) console.log(`${describe(fault)}${fault.excuse ? '  (harmless)' : ''}`);
        continue;
      }
      const memo = options.fresh ? undefined : join(checkout, 'node_modules/.cache/latchless-faults', basename(folder));
      const verdicts = await hunt({ pool, planted, faults, checks: checksOf(testsFor(folder)), quick, memo, checker });
      const caught = faults.filter((_, i) => typeof verdicts[i] === 'string');
      const harmless = faults.filter((fault) => fault.excuse !== undefined && !caught.includes(fault)).length;
      if (options.verbose)
        for (const fault of caught) console.log(`caught ${describe(fault)}\n  by ${verdicts[faults.indexOf(fault)]}`);
      for (const complaint of complaints(faults, verdicts, sample ? [] : planted.excuses)) {
        console.log(complaint);
        process.exitCode = 1;
      }
      const surviving = faults.length - caught.length - harmless;
      const seconds = Math.round((performance.now() - started) / 1000);
      rows[folder] = {
        faults: faults.length,
        caught: caught.length,
        harmless,
        deleted: countDeleted(folder),
        surviving,
        seconds,
      };
      console.log(`${folder}: ${caught.length} caught, ${harmless} harmless, ${surviving} surviving, in ${seconds} s`);
    }
  } finally {
    await pool.destroy();
  }
  const all: Record<string, number> = {};
  for (const [column, count] of Object.values(rows).flatMap(Object.entries)) all[column] = (all[column] ?? 0) + count;
  if (!options.list) console.table({ ...rows, all });
}

await main().catch((error: Error) => {
  console.error(`${error.message}\n(--help shows the usage)`);
  process.exitCode = 2;
});
