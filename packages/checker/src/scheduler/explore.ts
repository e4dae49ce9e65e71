/*
 * Every schedule up to a bound on preemptions: Musuvathi and Qadeer, "Iterative Context Bounding for Systematic Testing
 * of Multithreaded Programs" (2007). A switch is free when the running thread has finished, slept or stopped.
 *
 * Two reductions leave out schedules that are equivalent to one that is run, with no more preemptions:
 *
 *   - The places to preempt a thread are tried from last to first. If step i commutes with everything that the others
 *     do, in every schedule that preempts the thread just after i, then preempting just before i shows them the same
 *     values, and is skipped. The first step of a call never commutes, since it decides which calls precede the call.
 *   - Stopping before a step that only reads leaves memory as stopping after it does. Such stops are run in schedules
 *     with no preemption before them, and skipped in the rest and wherever two threads may stop.
 */
import { Footprint, isReadOnly } from './footprint.ts';
import { type Plan, type Step, type Trace, threadsIn } from './plan.ts';

export interface Bounds {
  readonly preemptions: number;
  /** The threads that may be stopped, and how many of them in one run. */
  readonly stoppable: readonly number[];
  readonly deaths: number;
  readonly reduce: boolean;
}

/** Yields each plan in turn, and is given the trace of its run. */
export type Exploration = Generator<Plan, void, Trace>;

export function explore({ preemptions, stoppable, deaths, reduce }: Bounds): Exploration {
  /** Runs `plan`, and all that depart from it at step `first` or later. */
  function* visit(plan: Plan, first: number, budget: number, footprints: readonly Footprint[]): Exploration {
    const trace = yield plan;
    for (const footprint of footprints) footprint.absorb(trace);

    for (let place = 0; plan.overflow === undefined && place < trace.places.length; place++) {
      const step = trace.places[place] as number;
      if (step < first - 1) continue;
      yield* visit({ ...plan, overflow: [place, 'once'] }, step + 1, budget, footprints);
      yield* visit({ ...plan, overflow: [place, 'lasting'] }, step + 1, budget, footprints);
    }

    let later: Footprint | undefined;
    for (let index = trace.steps.length - 1; index >= first; index--) {
      const { thread, continues, runnable, expirable } = trace.steps[index] as Step;
      if (!continues) {
        later = undefined;
        if (runnable !== 0) yield* branch(plan, index, runnable, budget, footprints);
        if (expirable !== 0 && budget > 0) yield* branch(plan, index, expirable, budget - 1, footprints);
        continue;
      }

      if (plan.stops.length < deaths && stoppable.includes(thread)) {
        const next = trace.steps[index + 1];
        const skips = reduce && (budget < preemptions || deaths > 1);
        const repeats = skips && next?.continues && !next.pinned && isReadOnly(trace, index);
        if (!repeats) yield* visit({ ...plan, stops: [...plan.stops, index] }, index, budget, footprints);
      }

      if (budget === 0 || (runnable | expirable) === 0) later = undefined;
      else if (!reduce || !later?.commutesWith(trace, index)) {
        later = new Footprint(thread, index);
        yield* branch(plan, index, runnable | expirable, budget - 1, [...footprints, later]);
      }
    }
  }

  /** Visits `plan` with each of `threads` taking step `index`. */
  function* branch(
    plan: Plan,
    index: number,
    threads: number,
    budget: number,
    footprints: readonly Footprint[],
  ): Exploration {
    for (const thread of threadsIn(threads)) {
      yield* visit({ ...plan, switches: [...plan.switches, [index, thread]] }, index + 1, budget, footprints);
    }
  }

  return visit({ switches: [], stops: [], overflow: undefined }, 0, preemptions, []);
}
