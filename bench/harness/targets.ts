import type { CaseResult, EntryResult, TargetResult } from './results.ts';
import type { Metric } from './types.ts';

/** The median of one entry's metric, by default its rate. */
export type Reader = (caseName: string, contender: string, threads: number, metric?: Metric) => number;

export interface Target {
  work: string;
  /** Targets with the same bound that the report shows as one line, by the worst of them. */
  family?: string;
  /** What the bound is measured against, as it reads after the bound. */
  against: string;
  relation: '≥' | '≤' | '>';
  bound: number;
  /** As it follows a number: `'×'`, `'%'`, `' B'`. */
  unit: string;
  /** Too long for the quick run. */
  slow?: boolean;
  /** Reads the same figures whatever their values, so that a dry run shows which entries it needs. */
  measure(read: Reader): number;
}

/** A rate of ours as a multiple of the fastest of `peers`. */
export function faster(work: string, [name, threads]: Where, ours: string, bound: number, ...peers: string[]): Target {
  const measure = (read: Reader): number =>
    read(name, ours, threads) / Math.max(...peers.map((peer) => read(name, peer, threads)));
  return { work, against: peers[0] as string, relation: '≥', bound, unit: '×', measure };
}

/** The time of an operation of ours as a multiple of a peer's, on one thread. */
export function within(work: string, name: string, ours: string, bound: number, peer: string): Target {
  const measure = (read: Reader): number => read(name, peer, 1) / read(name, ours, 1);
  return { work, against: `the time of ${peer}`, relation: '≤', bound, unit: '×', measure };
}

/** What a `Reader` calls a contender of ours as the commit of `--against` has it. */
export const released = (contender: string): string => `${contender}@`;

/** A rate of ours as a multiple of that of `before` in the commit of `--against`. */
export function gains(work: string, where: Where, ours: string, bound: number, before = ours): Target {
  return { ...faster(work, where, ours, bound, released(before)), against: 'the release' };
}

type Where = [caseName: string, threads: number];

/** Whether a target of the quick run reads this entry. */
export function needs(targets: Target[], caseName: string, contender: string, threads: number): boolean {
  let needed = false;
  for (const target of targets.filter(({ slow }) => !slow)) {
    target.measure((...entry) => {
      needed ||= entry[0] === caseName && [contender, released(contender)].includes(entry[1]) && entry[2] === threads;
      return 1;
    });
  }
  return needed;
}

const readAs = ({ contender, twinOf }: EntryResult): string => (twinOf === undefined ? contender : released(twinOf));

export function judge(targets: Target[], cases: CaseResult[]): TargetResult[] {
  const read: Reader = (caseName, contender, threads, metric = 'rate') =>
    cases
      .find(({ name }) => name === caseName)
      ?.entries.find((entry) => readAs(entry) === contender && entry.threads === threads)?.metrics[metric]?.median ??
    Number.NaN;
  return targets.map(({ work, family, against, relation, bound, unit, measure }) => {
    const row = { work, family, target: `${relation} ${bound}${unit} ${against}`, unit };
    const measured = measure(read);
    if (Number.isNaN(measured)) return { ...row, verdict: 'not run' };
    const met = { '≥': measured >= bound, '≤': measured <= bound, '>': measured > bound }[relation];
    return { ...row, measured, verdict: met ? 'met' : 'missed' };
  });
}
