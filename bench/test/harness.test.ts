import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { bundle, checkout } from '../../test/support/bundle.ts';
import { cases, targets } from '../cases/index.ts';
import { mainRows } from '../cases/main-rows.ts';
import { resolveCommit } from '../harness/commit.ts';
import { withEarlier } from '../harness/earlier.ts';
import { prepareJdk } from '../harness/java-session.ts';
import { commandOf, parseOptions, UsageError } from '../harness/options.ts';
import { describeHardware } from '../harness/results.ts';
import { runCase } from '../harness/run-case.ts';
import { select } from '../harness/select.ts';
import { Latencies, summarize } from '../harness/statistics.ts';
import { gains, judge } from '../harness/targets.ts';
import { nameOf } from '../harness/types.ts';
import { againstRows } from '../report/against.ts';
import { byFamily } from '../report/format.ts';
import { writeReport } from '../report/write.ts';
import { trial } from './cases.ts';

const selected = (...args: string[]) => select(cases, targets, parseOptions(args), mainRows);
const twinned = (...args: string[]) => withEarlier(selected(...args), { label: 'abc', cases, library: '', worker: '' });

const metricsRead = new Set(['rate']);
for (const { measure } of targets)
  measure((_name, _contender, _threads, metric = 'rate') => metricsRead.add(metric).size);

/** Results in which every selected entry has the same figure for each metric. */
function pretend(selections: ReturnType<typeof select>, figureOf = (_contender: string) => 1e6) {
  return selections.map(({ definition: { name, group, params }, entries }) => ({
    ...{ name, group, params },
    entries: entries.map((entry) => {
      const { contender, threads, earlier } = entry;
      const summary = summarize([figureOf(nameOf(entry))]);
      const metrics = Object.fromEntries([...metricsRead].map((metric) => [metric, summary]));
      return {
        contender: nameOf(entry),
        twinOf: earlier && contender.name,
        ours: false,
        threads,
        status: 'ok' as const,
        metrics,
      };
    }),
  }));
}

describe('statistics', () => {
  test('one wild round moves neither the median nor the spread', () => {
    expect(summarize([110, 9000, 90, 100, 80])).toMatchObject({ median: 100, spread: 0.1 });
    expect(summarize([4, 1, 3, 2]).median).toBe(2.5);
    expect(summarize([7])).toEqual({ median: 7, spread: 0, samples: [7] });
    expect(() => summarize([])).toThrow(RangeError);
  });

  test('latencies give a percentile to within a bin, and the worst exactly', () => {
    const latencies = new Latencies();
    for (let i = 0; i < 998; i++) latencies.add(0.12);
    latencies.add(30.01);
    latencies.add(12_345);
    expect([0.5, 0.999, 1].map((fraction) => latencies.percentile(fraction))).toEqual([0.15, 30.05, 12_345]);
  });
});

describe('the command line', () => {
  test.each([
    [['--threads', '0'], /whole numbers/],
    [['--threads', '1,two'], /not "1,two"/],
    [['--json'], /--json/],
    [['--fast'], /--fast/],
    [['--report', 'a.json', 'map'], /no filter/],
    [['--headline', 'map'], /chooses its own rows/],
    [['nonsense'], /No case matches "nonsense"/],
    [['stack:ringbuf'], /No contender matches "ringbuf"; there are TreiberStack/],
  ])('refuses %j', (args, message) => {
    expect(() => selected(...args)).toThrow(UsageError);
    expect(() => selected(...args)).toThrow(message);
  });

  test('a filter selects a case and its contenders, and a whole name nothing else', () => {
    const [only, ...others] = selected('map/int32/90-10:Map,java', '--threads', '4,3');
    expect(others).toEqual([]);
    expect(only?.entries.map(({ contender, threads }) => `${contender.name} ${threads}`)).toEqual([
      'Map 3',
      'java-ConcurrentHashMap 3',
      'Map 4',
      'java-ConcurrentHashMap 4',
    ]);
  });
});

describe('targets', () => {
  const notRun = (...args: string[]) => {
    const verdicts = judge(targets, pretend(twinned(...args)));
    return targets.filter((_, index) => verdicts[index].verdict === 'not run');
  };

  test('the full run measures them all, and the quick run all but the slow ones', () => {
    expect(notRun()).toEqual([]);
    expect(notRun('--quick')).toEqual(targets.filter(({ slow }) => slow));
  });

  test('that name the release are measured against the earlier commit, and only then', () => {
    const rates = { latchless: 12, 'latchless@abc': 4 };
    const iteration = (selections) =>
      judge(
        [gains('Iterating', ['map/iterate/int32', 1], 'latchless', 3)],
        pretend(selections, (name) => rates[name] ?? 1),
      )[0];
    expect(iteration(twinned('map/iterate/int32:latchless'))).toMatchObject({ measured: 3, verdict: 'met' });
    expect(iteration(selected('map/iterate/int32')).verdict).toBe('not run');
  });

  test('allow a payload 250 ns beyond the faster bare copy, and a family is as good as its worst', () => {
    const nanoseconds = { latchless: 1150, 'bare-copy': 500, 'bare-Buffer': 300, JSON: 900, lmdb: 2300 };
    const results = pretend(selected('payload'), (name) => 1e9 / (nanoseconds[name] ?? 1));
    const lines = byFamily(judge(targets, results)).filter(({ work }) => /^Map, get of (text|records|each)/.test(work));
    expect(lines).toMatchObject([
      { measured: expect.closeTo(2), verdict: 'met' },
      { work: expect.stringMatching(/6 of 12 met, the worst being bytes-1kB/), measured: expect.closeTo(3) },
      { measured: expect.closeTo(1), verdict: 'met' },
    ]);
  });

  test('are met or missed by their ratio', () => {
    const rates: Record<string, number> = { latchless: 9, Map: 18, 'java-ConcurrentHashMap': 3 };
    const results = pretend(selected('map/int32/90-10', 'map/get'), (name) => rates[name] ?? 36);
    expect(judge(targets, results).slice(0, 3)).toMatchObject([
      { measured: 3, verdict: 'met' },
      { measured: 2, verdict: 'missed' },
      { verdict: 'not run' },
    ]);
  });
});

describe('--against', () => {
  test.each(['no-such-commit', '--output=x', ''])('refuses the commit "%s"', (name) => {
    expect(() => resolveCommit(checkout, name)).toThrow(UsageError);
  });

  test('sets each contender of ours beside its twin', () => {
    const rates = { 'OptimisticList@abc': 2e6, 'LazyList@abc': 1.05e6, 'LockFreeList@abc': 0.5e6 };
    const [, ...rows] = againstRows(pretend(twinned('list/16/0-writes'), (name) => rates[name] ?? 1e6));
    expect(rows.map((row) => row.slice(-2))).toEqual([
      ['0.500×', 'SLOWER'],
      ['0.952×', 'within noise'],
      ['2.00×', 'faster'],
    ]);
  });
});

describe('a run', () => {
  const worker = bundle(new URL('./worker.ts', import.meta.url));
  const environment = { worker, progress() {}, jdk: () => prepareJdk('', '', { PATH: '' }) };

  async function run(filter: string, deadline: number) {
    const [selection] = select([trial], [], parseOptions([filter]));
    const schedule = { warmUp: 1, javaWarmUp: 1, rounds: 3, round: 1, deadline };
    return (await runCase(selection as never, schedule, environment)).entries;
  }

  test('reports wrong answers, errors and a missing JDK, and measures the rest', async () => {
    const entries = await run(':Map,misreads,never-deletes,throws,java', 60_000);
    expect(entries).toMatchObject([
      { contender: 'Map', status: 'ok', metrics: { rate: { samples: { length: 3 } } } },
      { contender: 'misreads', status: 'wrong answer', reason: expect.stringMatching(/another's value/) },
      { contender: 'never-deletes', status: 'wrong answer', reason: expect.stringMatching(/size is \d+, not 164/) },
      { contender: 'throws', status: 'failed', reason: expect.stringMatching(/JSON/) },
      { contender: 'java-ConcurrentHashMap', status: 'skipped', reason: expect.stringMatching(/no JDK/) },
    ]);
    expect(entries.filter(({ metrics }) => metrics.rate !== undefined)).toHaveLength(1);
  });

  test('cuts off a contender that hangs', async () => {
    expect(await run(':hangs', 1500)).toMatchObject([{ status: 'cut off', reason: 'no answer within 1.5 s' }]);
  });
});

test('the report fills every marker of the page, with every case, and keeps the text around them', () => {
  const docs = mkdtempSync(join(tmpdir(), 'latchless-report-'));
  onTestFinished(() => rmSync(docs, { recursive: true }));
  const [page, json] = [join(docs, 'benchmarks.md'), join(docs, 'results.json')];
  const original = readFileSync(join(checkout, 'docs/benchmarks.md'), 'utf8');
  copyFileSync(join(checkout, 'docs/performance.md'), join(docs, 'performance.md'));
  writeFileSync(page, original);
  writeFileSync(json, '{}');
  expect(() => writeReport([json], docs)).toThrow(/not written by --json/);

  const results = { cases: pretend(selected()), targets: [], hardware: describeHardware(), versions: {}, date: '' };
  writeFileSync(json, JSON.stringify(results));
  const inBun = {
    ...results,
    versions: { Bun: '1.5' },
    cases: pretend(selected('--headline'), (name) => (/^java/.test(name) ? 1e6 : 3e6)),
  };
  writeFileSync(join(docs, 'bun.json'), JSON.stringify(inBun));
  const [, summary, firstChart] = writeReport([json, join(docs, 'bun.json')], docs);
  expect(readFileSync(summary, 'utf8')).toMatch(
    /Bun 1\.5 \|\n[\s\S]*integer keys .*\*\*1\.00×\*\* \(1M\/s\) \| +\*\*3\.00×\*\* \(3M\/s\)/,
  );
  expect(readFileSync(summary, 'utf8')).not.toMatch(/not run|no peer/);
  const written = readFileSync(page, 'utf8');
  const prose = (text: string) => text.replace(/<!-- bench:[\s\S]*?<!-- \/bench -->/g, '');
  expect(prose(written)).toBe(prose(original));
  expect(written).not.toContain('Not measured');
  const biome = join(checkout, 'node_modules/@biomejs/biome/bin/biome');
  const options = { cwd: checkout, input: written, encoding: 'utf8' } as const;
  expect(written).toBe(execFileSync(process.execPath, [biome, 'format', '--stdin-file-path=page.md'], options));
  for (const { name } of cases) expect(written).toContain(`| \`${name}\``);
  expect(readFileSync(firstChart as string, 'utf8')).toContain('map/string/90-10, 2 threads');

  const inChromium = { ...results, versions: { Chromium: '1' }, cases: pretend(selected('payload/record/')) };
  writeFileSync(json, JSON.stringify(inChromium));
  expect(writeReport([json], docs)).toEqual([page]);
  const section = /<!-- bench:chromium -->[\s\S]*?<!-- \/bench -->/;
  const rewritten = readFileSync(page, 'utf8');
  expect(rewritten.match(section)?.[0]).toMatch(/Chromium 1[\s\S]*`payload\/record\/pass`/);
  expect(rewritten.replace(section, '')).toBe(written.replace(section, ''));
});

test('a report names the JSON file without its folder, and keeps the slashes of a filter', () => {
  expect(commandOf([])).toBe('npm run bench');
  expect(commandOf(['map/int32', '--json', 'out/runs/a.json'])).toBe('npm run bench -- map/int32 --json a.json');
  expect(commandOf(['--json=out/a.json'])).toBe('npm run bench -- --json=a.json');
});
