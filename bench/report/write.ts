import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { charts, tables } from '../cases/index.ts';
import { mainRows } from '../cases/main-rows.ts';
import { UsageError } from '../harness/options.ts';
import type { Results } from '../harness/results.ts';
import { renderChart } from './chart.ts';
import { runtimesTable } from './runtimes.ts';
import { heatsOf, renderSection } from './tables.ts';

const TABLES = 'benchmarks.md';
const SUMMARY = 'performance.md';
const MARKED = /(<!-- bench:([\w-]+) -->)[\s\S]*?(<!-- \/bench -->)/g;

/**
 * Rewrites the charts and the marked parts of the pages in the folder `docs`, and returns the files written. The first
 * run fills everything; the others only add their runtimes to the main rows.
 */
export function writeReport(jsonFiles: string[], docs: string): string[] {
  const runs = jsonFiles.map(readResults);
  const results = runs[0] as Results;
  // A run in Chromium fills the marker `chromium`, and any other run the rest.
  const inChromium = results.versions?.Chromium !== undefined;
  const pages = (inChromium ? [TABLES] : [TABLES, SUMMARY]).map((name) => join(docs, name));
  const texts = pages.map((page) => readFileSync(page, 'utf8'));
  const render = (section: string): string =>
    section === 'runtimes' ? runtimesTable(mainRows, runs) : renderSection(section, results, tables);
  // The marker `others` takes the groups that have no marker of their own.
  const others = [...new Set(results.cases.map(({ group }) => group))]
    .filter((group) => !texts.some((text) => text.includes(`<!-- bench:${group} -->`)))
    .map((group) => `### \`${group}\`\n\n${render(group)}`);
  const fill = (whole: string, open: string, section: string, close: string): string =>
    inChromium !== (section === 'chromium')
      ? whole
      : [open, ...(section === 'others' ? others : [render(section)]), close].join('\n\n');
  const files = new Map(pages.map((page, index) => [page, (texts[index] as string).replace(MARKED, fill)]));
  for (const [name, { title, shows }] of Object.entries(inChromium ? {} : charts)) {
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
