import type { EntryResult, TargetResult } from '../harness/results.ts';

/** Three significant digits, or all those of a whole number. */
export function figure(value: number): string {
  return value >= 99.95 ? Math.round(value).toLocaleString('en-US') : value.toPrecision(3);
}

export const threadsOf = (threads: number): string => `${threads} ${threads === 1 ? 'thread' : 'threads'}`;

/** Millions of operations a second. */
export const millions = ({ metrics }: EntryResult): number => (metrics.rate?.median ?? 0) / 1e6;

export const spreadOf = ({ metrics }: EntryResult): string => `±${Math.round((metrics.rate?.spread ?? 0) * 100)}%`;

export function targetRows(targets: TargetResult[]): string[][] {
  return [
    ['Work', 'Target', 'Measured', 'Result'],
    ...targets.map(({ work, target, measured, unit, verdict }) => [
      work,
      target,
      measured === undefined ? '' : figure(measured) + unit,
      verdict,
    ]),
  ];
}
