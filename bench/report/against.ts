/* Each entry of ours beside its twin of an earlier commit. */
import type { CaseResult } from '../harness/results.ts';
import { figure, millions, threadsOf } from './format.ts';

/** Two entries of the same code often differ by this much, however steady their rounds. */
const LEAST_NOISE = 0.1;

export function againstRows(cases: CaseResult[]): string[][] {
  const rows = cases.flatMap(({ name, entries }) =>
    entries.flatMap((before) => {
      const now = entries.find(({ contender, threads }) => contender === before.twinOf && threads === before.threads);
      const [ours, theirs] = [now?.metrics.rate, before.metrics.rate];
      if (now === undefined || ours === undefined || theirs === undefined) return [];
      const ratio = ours.median / theirs.median;
      const noise = 1 + Math.max(LEAST_NOISE, ours.spread + theirs.spread);
      const verdict = ratio > noise ? 'faster' : ratio < 1 / noise ? 'SLOWER' : 'within noise';
      const figures = [figure(millions(now)), figure(millions(before)), `${figure(ratio)}×`];
      return [[`${name}, ${threadsOf(now.threads)}`, now.contender, ...figures, verdict]];
    }),
  );
  return [['Case', 'Contender', 'Now, M/s', 'Before, M/s', 'Ratio', 'Result'], ...rows];
}
