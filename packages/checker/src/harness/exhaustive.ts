import { soak } from '../../../../test/support/seed.ts';
import { catalogue, enlist } from '../faults/catalogue.ts';
import type { Rules } from '../scheduler/cast.ts';
import { explore } from '../scheduler/explore.ts';
import { follow, type Plan, type Trace } from '../scheduler/plan.ts';
import { Runner } from '../scheduler/runner.ts';
import type { Scenario, StopRules } from '../subject.ts';
import { Violation } from '../violation.ts';
import { checkId, planCommand, requestedPlan, runningTest } from './replay.ts';
import { programOf, type SubjectSource } from './source.ts';
import { type Counts, noCounts, Tally } from './tally.ts';

export interface ExhaustiveOptions {
  readonly preemptions?: number;
  /** False runs equivalent schedules too. */
  readonly reduce?: boolean;
}

/** Runs every schedule with up to 2 preemptions, or 3 in the soak. */
export function checkSchedules(
  source: SubjectSource,
  scenario: Scenario,
  { preemptions = soak ? 3 : 2, reduce = true }: ExhaustiveOptions = {},
): Promise<Counts> {
  return exhaust(new Tally('schedules', source), source, scenario, { stop: [] }, preemptions, reduce);
}

/**
 * Stops each thread for ever at each of its steps, in every schedule with up to 1 preemption, or 2 in the soak. With
 * `recover` there is one preemption fewer, and with two deaths none.
 */
export function checkStops(
  source: SubjectSource,
  scenario: Scenario,
  { preemptions, reduce = true, ...rules }: ExhaustiveOptions & StopRules = {},
): Promise<Counts> {
  const usual = rules.deaths === 2 ? 0 : (soak ? 2 : 1) - (rules.recover ? 1 : 0);
  return exhaust(new Tally('stops', source), source, scenario, rules, preemptions ?? usual, reduce);
}

export interface ThrowOptions extends ExhaustiveOptions, Pick<StopRules, 'mustFinish' | 'churn'> {
  /** The threads whose stacks overflow, one in each run. Default: each in turn. */
  readonly throwIn?: readonly number[];
}

/** Overflows each thread's stack at each of its accesses, once and lastingly, in every schedule with no preemption. */
export function checkThrows(
  source: SubjectSource,
  scenario: Scenario,
  { preemptions = 0, reduce = true, throwIn = [...scenario.threads.keys()], ...rules }: ThrowOptions = {},
): Promise<Counts> {
  return exhaust(new Tally('throws', source), source, scenario, { ...rules, stop: [], throwIn }, preemptions, reduce);
}

async function exhaust(
  tally: Tally,
  source: SubjectSource,
  scenario: Scenario,
  rules: Rules,
  bound: number,
  reduce: boolean,
): Promise<Counts> {
  if (catalogue) {
    const { file, name } = runningTest();
    enlist(catalogue, { name: `${file} > ${name}`, source, scenario, rules, preemptions: bound, reduce });
    return noCounts();
  }
  const runner = new Runner(await programOf(source), scenario, rules);
  const id = checkId(source, scenario, rules);
  const run = (plan: Plan): Trace => {
    try {
      return runner.run(follow(plan));
    } catch (error) {
      throw error instanceof Violation ? runner.explain(error, plan).with(planCommand(id, plan)) : error;
    }
  };

  const runAll = async (preemptions: number): Promise<void> => {
    tally.counts = noCounts();
    const plans = explore({ ...runner.cast, preemptions, reduce });
    for (let next = plans.next(); !next.done; ) {
      const trace = run(next.value);
      if (tally.add(next.value, trace, rules.recover)) await tally.pause();
      next = plans.next(trace);
    }
  };
  // Each bound includes those below it. They are run only to find a failure that has as few preemptions as it can.
  const deepen = async (): Promise<void> => {
    for (let preemptions = 0; preemptions <= bound; preemptions++) await runAll(preemptions);
  };

  const requested = requestedPlan(id);
  if (requested) tally.add(requested, run(requested), rules.recover);
  else if (source.fault) await deepen();
  else {
    await runAll(bound).catch(async (error: unknown) => {
      if (error instanceof Violation) await deepen();
      throw error;
    });
  }
  tally.counts.scenarios = 1;
  tally.counts.histories = runner.histories.size;
  return tally.finish();
}
