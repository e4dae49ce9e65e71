import { Violation, type ViolationKind } from '../violation.ts';
import { skipIfSurveying } from './replay.ts';
import type { Fault, SubjectSource } from './source.ts';
import { Tally } from './tally.ts';

/**
 * Fails unless `check` finds a violation, of `kind` if given, once the fault is in the source. A fault that does not
 * apply or compile, and any error of the checker's own, fail too.
 */
export async function expectCaught(
  source: SubjectSource,
  fault: Fault,
  check: (faulty: SubjectSource) => Promise<unknown>,
  kind?: ViolationKind,
): Promise<Violation> {
  skipIfSurveying();
  const tally = new Tally('faults', source);
  try {
    await check({ ...source, fault });
  } catch (error) {
    if (!(error instanceof Violation)) throw error;
    if (kind !== undefined && error.kind !== kind) {
      throw new Error(`The fault was caught, but not as "${kind}". ${error.message}`);
    }
    tally.counts.faults++;
    tally.finish();
    return error;
  }
  throw new Error(`The fault in ${fault.file} was not caught: "${fault.find}" became "${fault.replace}"`);
}
