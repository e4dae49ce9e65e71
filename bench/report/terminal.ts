import type { CaseResult, EntryResult, TargetResult } from '../harness/results.ts';
import { againstRows } from './against.ts';
import { figure, millions, spreadOf, targetRows, threadsOf } from './format.ts';

export function showCase({ name, entries }: CaseResult): string {
  const rows = entries.map((entry) => [`  ${entry.contender}`, threadsOf(entry.threads), ...cellsOf(entry)]);
  return `${name}\n${align(rows, [2, 3, 4])}`;
}

export function showTargets(targets: TargetResult[]): string {
  return align(targetRows(targets), [2]);
}

export function showAgainst(commit: string, cases: CaseResult[]): string {
  return `Against ${commit}\n${align(againstRows(cases), [2, 3, 4])}`;
}

function cellsOf(entry: EntryResult): string[] {
  if (entry.status !== 'ok') return [`${entry.status}: ${entry.reason}`];
  const { bytesPerEntry, p999Micros, worstMicros, rate: _, ...others } = entry.metrics;
  const notes = [
    bytesPerEntry && `${figure(bytesPerEntry.median)} B/entry`,
    p999Micros && `99.9% within ${figure(p999Micros.median)} µs`,
    worstMicros && `worst ${figure(worstMicros.median / 1000)} ms`,
    ...Object.entries(others).map(([metric, summary]) => summary && `${metric} ${figure(summary.median)}`),
  ];
  const nanoseconds = 1000 / millions(entry);
  return [
    `${figure(millions(entry))} M/s`,
    spreadOf(entry),
    entry.threads === 1 ? `${figure(nanoseconds)} ns` : '',
    notes.filter(Boolean).join(', '),
  ];
}

/** Pads the columns, those in `right` on the left. A row's last cell runs on and widens nothing. */
function align(rows: string[][], right: number[]): string {
  const width = (column: number): number => Math.max(...rows.map((row) => row.slice(0, -1)[column]?.length ?? 0));
  const pad = (cell: string, column: number): string =>
    right.includes(column) ? cell.padStart(width(column)) : cell.padEnd(width(column));
  return rows.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}
