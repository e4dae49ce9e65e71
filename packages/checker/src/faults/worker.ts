/* Tries faults against one check, in a thread of the pool. */

import { explore } from '../scheduler/explore.ts';
import { follow, type Plan } from '../scheduler/plan.ts';
import { Program } from '../scheduler/program.ts';
import { Runner } from '../scheduler/runner.ts';
import { isCodingError } from '../violation.ts';
import type { Check } from './catalogue.ts';
import { SWITCHES, Switches } from './switches.ts';

export interface Trial {
  readonly check: Check;
  /** Its subject's bundle, with the faults planted. */
  readonly code: string;
  readonly faults: readonly number[];
  /** False spends a whole exploration only on a fault that has failed in a repeated schedule. */
  readonly thorough: boolean;
}

/** `unproven`: the check reaches the fault, but a sample of its schedules did not fail. */
export type Finding = 'caught' | 'survived' | 'unproven' | 'unreached';

/** The first this many schedules that reach a fault are repeated with it, then as many of every second, and so on. */
const REPEATS_PER_DOUBLING = 24;

const switches = new Switches();
Reflect.set(globalThis, SWITCHES, switches);
const programs = new Map<string, Program>();

/** Gives a finding for each fault. Throws if the check fails with no fault. */
export default function attempt({ check, code, faults, thorough }: Trial): Finding[] {
  const program = programs.get(code) ?? new Program(code);
  programs.set(code, program);
  if (thorough) return faults.map((id) => (catches(program, check, id) ? 'caught' : 'survived'));

  const reaches = new Map(faults.map((id) => [id, 0]));
  const suspects = new Set<number>();
  // A run with a fault can leave a thread's modules in any state, so those runs have modules of their own.
  const spare = programs.get(`${code} `) ?? new Program(code);
  programs.set(`${code} `, spare);
  const repeater = new Runner(spare, check.scenario, check.rules);
  exploreAll(program, check, check.preemptions, (plan) => {
    for (const id of [...switches.reached]) {
      const times = reaches.get(id);
      if (times === undefined || suspects.has(id)) continue;
      reaches.set(id, times + 1);
      const stride = 2 ** Math.floor(Math.log2(1 + times / REPEATS_PER_DOUBLING));
      if (times % stride === 0 && fails(id, () => repeater.run(follow(plan, true)))) suspects.add(id);
    }
  });
  return faults.map((id) => {
    if (suspects.has(id)) return catches(spare, check, id) ? 'caught' : 'survived';
    return reaches.get(id) === 0 ? 'unreached' : 'unproven';
  });
}

/** Whether the check, run as its test runs it, fails with the fault. Most fail with few preemptions. */
function catches(program: Program, check: Check, id: number): boolean {
  return fails(id, () => {
    for (let bound = 0; bound <= check.preemptions; bound++) exploreAll(program, check, bound);
  });
}

function fails(id: number, run: () => void): boolean {
  switches.active = id;
  try {
    run();
    return false;
  } catch (error) {
    if (isCodingError(error)) throw error;
    return true;
  } finally {
    switches.active = undefined;
  }
}

function exploreAll(program: Program, check: Check, preemptions: number, afterRun?: (plan: Plan) => void): void {
  const runner = new Runner(program, check.scenario, check.rules);
  const plans = explore({ ...runner.cast, preemptions, reduce: check.reduce });
  for (let next = plans.next(); !next.done; ) {
    switches.reached.clear();
    const trace = runner.run(follow(next.value));
    afterRun?.(next.value);
    next = plans.next(trace);
  }
}
