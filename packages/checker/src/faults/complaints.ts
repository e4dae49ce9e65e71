import { describe, type GeneratedFault } from './fault.ts';
import type { Verdict } from './hunt.ts';

/** What is wrong: faults that nothing catches or excuses, and comments that excuse no fault that is left. */
export function complaints(
  faults: readonly GeneratedFault[],
  verdicts: Verdict[],
  excuses: readonly string[],
): string[] {
  const left = faults.flatMap((fault, i) => (typeof verdicts[i] === 'number' ? { ...fault, reach: verdicts[i] } : []));
  const needed = new Set(left.map(({ file, excuse }) => `${file}:${excuse}`));
  return [
    ...left
      .filter(({ excuse }) => excuse === undefined)
      .map((fault) => `SURVIVES ${describe(fault)}  (reached by ${fault.reach} checks)`),
    ...excuses
      .filter((place) => !needed.has(place))
      .map(
        (place) => `WRONG COMMENT ${place}  a check catches its fault, or the statement below has none of that kind`,
      ),
  ];
}
