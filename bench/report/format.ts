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

/** Each family as one line: its worst member, and how many were met. */
export function byFamily(targets: TargetResult[]): TargetResult[] {
  return targets.flatMap((first) => {
    if (first.family === undefined) return [first];
    const family = targets.filter((other) => other.family === first.family);
    if (first !== family[0]) return [];
    const sign = first.target.startsWith('≤') ? -1 : 1;
    const ran = family.filter(({ measured }) => measured !== undefined);
    const [worst] = ran.toSorted((a, b) => sign * ((a.measured as number) - (b.measured as number)));
    if (worst === undefined || family.length === 1) return [{ ...first, work: first.family }];
    const met = ran.filter(({ verdict }) => verdict === 'met').length;
    const work = `${first.family}: ${met} of ${ran.length} met, the worst being ${worst.work.split(' ').at(-1)}`;
    return [{ ...worst, work, verdict: worst.verdict === 'met' && met < family.length ? 'not run' : worst.verdict }];
  });
}
