import type { CaseResult, TargetResult } from './results.ts';
import type { Metric } from './types.ts';

/** The median of one entry's metric, by default its rate. */
export type Reader = (caseName: string, contender: string, threads: number, metric?: Metric) => number;

export interface Target {
  work: string;
  /** What the bound is measured against, as it reads after the bound. */
  against: string;
  relation: '≥' | '≤' | '>';
  bound: number;
  unit: '×' | '%' | ' B';
  /** Too long for the quick run. */
  slow?: boolean;
  /** Reads the same figures whatever their values, so that a dry run shows which entries it needs. */
  measure(read: Reader): number;
}

/** Whether a target of the quick run reads this entry. */
export function needs(targets: Target[], caseName: string, contender: string, threads: number): boolean {
  let needed = false;
  for (const target of targets.filter(({ slow }) => !slow)) {
    target.measure((...entry) => {
      needed ||= entry[0] === caseName && entry[1] === contender && entry[2] === threads;
      return 1;
    });
  }
  return needed;
}

export function judge(targets: Target[], cases: CaseResult[]): TargetResult[] {
  const read: Reader = (caseName, contender, threads, metric = 'rate') =>
    cases
      .find(({ name }) => name === caseName)
      ?.entries.find((entry) => entry.contender === contender && entry.threads === threads)?.metrics[metric]?.median ??
    Number.NaN;
  return targets.map(({ work, against, relation, bound, unit, measure }) => {
    const row = { work, target: `${relation} ${bound}${unit} ${against}`, unit };
    const measured = measure(read);
    if (Number.isNaN(measured)) return { ...row, verdict: 'not run' };
    const met = { '≥': measured >= bound, '≤': measured <= bound, '>': measured > bound }[relation];
    return { ...row, measured, verdict: met ? 'met' : 'missed' };
  });
}
