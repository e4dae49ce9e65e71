import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { browserCases } from './browser/cases.ts';
import { type Chromium, startChromium } from './browser/chromium.ts';
import { cases, targets } from './cases/index.ts';
import { mainRows } from './cases/main-rows.ts';
import { collectGarbage } from './harness/collect.ts';
import { buildCommit, resolveCommit } from './harness/commit.ts';
import { type Earlier, loadEarlier, withEarlier } from './harness/earlier.ts';
import { type Jdk, prepareJdk } from './harness/java-session.ts';
import { commandOf, type Options, parseOptions, USAGE, UsageError } from './harness/options.ts';
import { describeHardware, type Results } from './harness/results.ts';
import { type Environment, runCase, type Schedule } from './harness/run-case.ts';
import { type Selection, select } from './harness/select.ts';
import { judge } from './harness/targets.ts';
import { nameOf } from './harness/types.ts';
import { runtimeOf } from './report/runtimes.ts';
import { showAgainst, showCase, showTargets } from './report/terminal.ts';
import { writeReport } from './report/write.ts';

const FULL: Schedule = { warmUp: 300, javaWarmUp: 1000, rounds: 7, round: 80, deadline: 20_000 };
const QUICK: Schedule = { ...FULL, rounds: 5 };
/** For the cases that the quick run includes only for a glance. */
const GLANCE: Schedule = { ...QUICK, warmUp: 150, rounds: 3, round: 40 };

/** This program runs from bench/dist. */
const inBench = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

function installedVersions(): Record<string, string> {
  const manifest = (folder: string): { version: string; devDependencies: object } =>
    JSON.parse(readFileSync(inBench(`${folder}/package.json`), 'utf8'));
  const versionIn = (folder: string): string => manifest(folder).version;
  const { bun, node, v8 } = process.versions;
  const peers = Object.keys(manifest('.').devDependencies).filter((name) => !name.startsWith('@types/'));
  return {
    latchless: versionIn('..'),
    ...(bun === undefined ? { Node: node, V8: v8 } : { Bun: bun }),
    piscina: versionIn('../node_modules/piscina'),
    ...Object.fromEntries(peers.map((name) => [name, versionIn(`node_modules/${name}`)])),
  };
}

function prepareEarlier(name: string): Promise<Earlier> {
  const commit = resolveCommit(inBench('..'), name);
  const built = buildCommit(inBench('..'), commit, inBench('../node_modules/.cache/latchless-commits'));
  return loadEarlier(inBench('.'), built, commit.slice(0, 7));
}

async function run(selections: Selection[], options: Options, against?: string, browser?: Chromium): Promise<void> {
  const results: Results = {
    command: commandOf(process.argv.slice(2)),
    date: new Date().toISOString(),
    seconds: 0,
    hardware: describeHardware(),
    against,
    versions: browser ? { Chromium: browser.version } : installedVersions(),
    cases: [],
    targets: [],
  };
  // After every case, so that a bad path shows at once and an interrupted run leaves what it had.
  function save(): void {
    results.seconds = Math.round(process.uptime());
    results.targets = judge(browser ? [] : targets, results.cases);
    try {
      if (options.json !== undefined) writeFileSync(options.json, `${JSON.stringify(results, null, 1)}\n`);
    } catch (error) {
      throw new UsageError(`Cannot write the results: ${(error as Error).message}`);
    }
  }
  const counter = (): string => `[${results.cases.length + 1}/${selections.length}]`;
  const status = (text: string): unknown => process.stderr.isTTY && process.stderr.write(`\r\x1b[K${text}`);
  let jdk: Jdk | undefined;
  const environment: Environment = {
    worker: inBench('dist/worker.js'),
    open: browser?.open,
    progress: (text) => status(`${counter()} ${text}`),
    jdk() {
      jdk ??= prepareJdk(inBench('java'), inBench('dist/java'));
      if ('version' in jdk) results.versions.Java = jdk.version;
      return jdk;
    },
  };

  save();
  console.log(`${results.hardware.cpu}, ${results.hardware.cores} cores, ${runtimeOf(results)}`);
  console.log('Medians of interleaved rounds, ± half the interquartile range; all threads together.\n');
  for (const selection of selections) {
    const quick = selection.definition.quick && options.filters.length === 0 ? GLANCE : QUICK;
    const result = await runCase(selection, options.quick ? quick : FULL, environment);
    status('');
    console.log(`${counter()} ${showCase(result)}\n`);
    results.cases.push(result);
    save();
    // Frees the case's shared memory, which this thread's handles would keep.
    collectGarbage();
    if (result.entries.some((entry) => entry.ours && entry.status !== 'ok')) process.exitCode = 1;
  }
  if (against !== undefined) console.log(`${showAgainst(against, results.cases)}\n`);
  const whole = options.filters.length === 0 && !options.headline;
  const shown = results.targets.filter(({ verdict }) => whole || verdict !== 'not run');
  if (shown.length > 0) console.log(`${showTargets(shown)}\n`);
  console.log(`Done in ${results.seconds} s.`);
}

try {
  const options = parseOptions(process.argv.slice(2));
  const chosen = select(options.chromium ? browserCases : cases, targets, options, mainRows);
  const earlier = options.against === undefined || options.help ? undefined : await prepareEarlier(options.against);
  const selections = earlier === undefined ? chosen : withEarlier(chosen, earlier);
  if (options.help) console.log(USAGE);
  else if (options.report !== undefined) console.log(writeReport(options.report, inBench('../docs')).join('\n'));
  else if (options.list) {
    for (const { definition, entries } of selections) {
      console.log(`${definition.name}:${[...new Set(entries.map(nameOf))]}`);
    }
  } else if (options.chromium) {
    const browser = await startChromium(inBench('browser/page.ts'), inBench('../dist/index.js'), earlier?.library);
    await run(selections, options, earlier?.label, browser).finally(browser.close);
  } else await run(selections, options, earlier?.label);
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(`${error.message}\n(--help shows the usage)`);
  process.exitCode = 2;
}
