import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../harness/options.ts';
import type { Results } from '../harness/results.ts';
import { renderChart } from './chart.ts';
import { type Heat, heatsOf, renderSection } from './tables.ts';

const CHARTS: Record<string, { title: string; shows(heat: Heat): boolean }> = {
  maps: {
    title: 'Maps of 100,000 keys',
    shows: ({ name, threads }) => threads === 2 && /^map\/\w+\/(90-10|10-40-40-10)$/.test(name),
  },
  queues: { title: 'Queues and tasks', shows: ({ name }) => /^(queue\/|pool\/tiny-tasks)/.test(name) },
  lists: {
    title: 'Sorted sets',
    shows: ({ name, threads }) => threads === 2 && /^list\/\d+\/[15]0-writes$/.test(name),
  },
  atomics: {
    title: 'Atomics and locks',
    shows: ({ name, threads }) => threads <= 2 && /^(atomics|locks)\//.test(name),
  },
};

const MARKED = /(<!-- bench:([\w-]+) -->)[\s\S]*?(<!-- \/bench -->)/g;

/** Rewrites the charts and the marked parts of performance.md in the folder `docs`, and returns the files written. */
export function writeReport(jsonFile: string, docs: string): string[] {
  const results = readResults(jsonFile);
  const page = join(docs, 'performance.md');
  const fill = (_: string, open: string, section: string, close: string): string =>
    `${open}\n\n${renderSection(section, results)}\n\n${close}`;
  const files = new Map([[page, readFileSync(page, 'utf8').replace(MARKED, fill)]]);
  for (const [name, { title, shows }] of Object.entries(CHARTS)) {
    files.set(join(docs, 'charts', `${name}.svg`), renderChart(title, heatsOf(results.cases).filter(shows)));
  }
  mkdirSync(join(docs, 'charts'), { recursive: true });
  for (const [file, content] of files) writeFileSync(file, content);
  return [...files.keys()];
}

function readResults(file: string): Results {
  let results: Partial<Results> | null;
  try {
    results = JSON.parse(readFileSync(file, 'utf8'));
  } catch (error) {
    throw new UsageError(`Cannot read ${file}: ${(error as Error).message}`);
  }
  if (!Array.isArray(results?.cases) || !Array.isArray(results.targets) || results.hardware === undefined) {
    throw new UsageError(`${file} was not written by --json`);
  }
  return results as Results;
}
