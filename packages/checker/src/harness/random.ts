import fc from 'fast-check';
import { soak, testSeed } from '../../../../test/support/seed.ts';
import { catalogue } from '../faults/catalogue.ts';
import { canonical } from '../linearizability/canonical.ts';
import type { Invocation } from '../linearizability/history.ts';
import { RandomChooser } from '../scheduler/random-chooser.ts';
import { Runner } from '../scheduler/runner.ts';
import type { Scenario, StopRules } from '../subject.ts';
import { Violation } from '../violation.ts';
import { replayCommand } from './replay.ts';
import { programOf, type SubjectSource } from './source.ts';
import { type Counts, noCounts, Tally } from './tally.ts';

export interface RandomOptions {
  /** Default 50, or 1,000 in the soak. */
  readonly scenarios?: number;
  /** For each scenario. Default 40. */
  readonly schedules?: number;
  /** Stops a thread at a random step in every second schedule. */
  readonly stops?: true | StopRules;
  /** Short for `stops: { recover: true }`. */
  readonly recover?: boolean;
  /** Overflows a stack at a random access in every schedule but the first of each four. */
  readonly throws?: boolean;
}

export interface ScenarioShape extends Omit<Scenario, 'threads'> {
  /** Default 3. */
  readonly maxThreads?: number;
  /** For each thread, and for the set-up unless that is given. Default 6. */
  readonly maxCalls?: number;
}

/** Scenarios in which any thread makes any of `calls`. */
export function scenariosOf(
  calls: fc.Arbitrary<Invocation>,
  { maxThreads = 3, maxCalls = 6, ...fixed }: ScenarioShape = {},
): fc.Arbitrary<Scenario> {
  // Threads are drawn empty too and then dropped, which lets any call and any thread be shrunk away.
  const sequence = fc.array(calls, { maxLength: maxCalls, size: 'max' });
  const threads = fc
    .array(sequence, { minLength: maxThreads, maxLength: maxThreads })
    .map((drawn) => drawn.filter((thread) => thread.length > 0))
    .filter((busy) => busy.length >= Math.min(2, maxThreads));
  return fc.record({ setup: sequence, threads, seed: fc.noShrink(fc.nat()) }).map((drawn) => ({ ...drawn, ...fixed }));
}

/** Runs seeded random schedules of generated scenarios, and shrinks a scenario that fails. */
export async function checkRandom(
  source: SubjectSource,
  scenarios: fc.Arbitrary<Scenario>,
  { scenarios: numRuns = soak ? 1000 : 50, schedules = 40, stops, recover, throws }: RandomOptions = {},
): Promise<Counts> {
  if (catalogue) return noCounts();
  const seed = testSeed();
  const tally = new Tally('random', source);
  const program = await programOf(source);
  const rules: StopRules = stops || recover ? { recover, ...(stops === true ? {} : stops) } : { stop: [] };
  let explain: (() => Violation) | undefined;
  let broken: unknown;

  async function holds(scenario: Scenario, firstSeed: number): Promise<void> {
    const runner = new Runner(program, scenario, throws ? { ...rules, throwIn: [...scenario.threads.keys()] } : rules);
    const { stoppable, deaths } = runner.cast;
    let steps = 0;
    let places = 0;
    for (let i = 0; i < schedules; i++) {
      const chooser = new RandomChooser(firstSeed + i, {
        stoppable,
        deaths: i % 2 === 1 ? deaths : 0,
        steps,
        places: i % 4 === 0 ? 0 : places,
      });
      try {
        const trace = runner.run(chooser);
        steps = trace.steps.length;
        if (i % 4 === 0) places = trace.places.length;
        if (tally.add(chooser.plan, trace, rules.recover)) await tally.pause();
      } catch (error) {
        if (error instanceof Violation) explain = () => runner.explain(error, chooser.plan);
        throw error;
      }
    }
    tally.counts.scenarios++;
    tally.counts.histories += runner.histories.size;
  }

  const property = fc.asyncProperty(scenarios, fc.noShrink(fc.nat()), async (scenario, firstSeed) => {
    if (broken) return false;
    const known = explain;
    try {
      await holds(scenario, firstSeed);
      return true;
    } catch (error) {
      if (!(error instanceof Violation)) broken = error;
      // A violation in the set-up has no schedule to repeat.
      else if (explain === known) explain = () => error;
      return false;
    }
  });
  const { failed, counterexample } = await fc.check(property, { seed, numRuns });
  if (!failed) return tally.finish();
  if (broken || !explain) throw broken ?? new Error('fast-check could not generate enough scenarios');
  throw explain()
    .with(`Shrunk scenario: ${canonical(counterexample?.[0])}`)
    .with(replayCommand('LATCHLESS_SEED', seed));
}
