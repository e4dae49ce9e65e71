/* The main rows, with a column for each runtime. */
import type { MainRow } from '../harness/main-rows.ts';
import type { Results } from '../harness/results.ts';
import { figure, millions } from './format.ts';
import { markdown } from './tables.ts';

const COMPACT = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 2 });

export function runtimeOf({ versions }: Results): string {
  const host = ['Chromium', 'Bun', 'Node'].find((name) => name in versions) as string;
  return `${host} ${versions[host]}`;
}

function cell({ cases }: Results, { name, threads, ours, peer }: MainRow): string {
  const entries = cases.find((other) => other.name === name)?.entries ?? [];
  const [mine, theirs] = [ours, peer].map((wanted) =>
    entries.find((entry) => entry.contender === wanted && entry.threads === threads),
  );
  if (mine?.status !== 'ok') return mine?.status ?? 'not run';
  const ratio = theirs?.status === 'ok' ? `**${figure(millions(mine) / millions(theirs))}×**` : 'no peer';
  return `${ratio} (${COMPACT.format(1e6 * millions(mine))}/s)`;
}

export function runtimesTable(rows: MainRow[], runs: Results[]): string {
  const lines = rows.map((row) => [row.work, row.beside, ...runs.map((run) => cell(run, row))]);
  return markdown([['Work', 'Beside', ...runs.map(runtimeOf)], ...lines], 2);
}
