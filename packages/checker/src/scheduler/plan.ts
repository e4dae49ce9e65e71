/** One access throws; or that one and all that follow, until the call has unwound. */
export type OverflowForm = 'once' | 'lasting';

/** A schedule, as its departures from the default: the running thread goes on, or else the lowest that can. */
export interface Plan {
  /** Pairs of a step's index and the thread that takes it, ascending. */
  readonly switches: readonly (readonly [step: number, thread: number])[];
  /** The steps before which the running thread stops for ever, ascending. */
  readonly stops: readonly number[];
  /** Where the stack overflows, as an index into `Trace.places`. */
  readonly overflow?: readonly [place: number, form: OverflowForm];
}

/** Decides a run. Sets of threads are bit masks. */
export interface Chooser {
  /** Whether `thread`, which is running, stops for ever instead of taking step `index`. */
  stops(index: number, thread: number): boolean;
  /** Whether the stack overflows at this place, and how. */
  overflows(place: number): OverflowForm | undefined;
  /** Who takes step `index`: `usual`, or one of `others`. */
  choose(index: number, usual: number, others: number): number;
}

/** One step of a run: an atomic access, and the plain ones that follow it. */
export interface Step {
  readonly thread: number;
  /** Whether the thread took the step before too, so that choosing another here would be a preemption. */
  readonly continues: boolean;
  /** The threads that could have run instead, and the sleepers whose waits could have run out. */
  readonly runnable: number;
  readonly expirable: number;
  /** Where its accesses start in `Trace.touches`. */
  readonly from: number;
  /** It began a call, woke a thread or grew a buffer, so its place matters whatever words it touched. */
  pinned: boolean;
}

export interface Trace {
  readonly steps: readonly Step[];
  /** Twice the id of each word touched, plus one for a write. */
  readonly touches: readonly number[];
  /** For each access at which the stack could have overflowed, the index of its step. */
  readonly places: readonly number[];
}

export function threadsIn(mask: number): number[] {
  const threads: number[] = [];
  for (let thread = 0; mask >>> thread !== 0; thread++) if (mask & (1 << thread)) threads.push(thread);
  return threads;
}

/** Follows a plan. If `loosely`, a switch to a thread that cannot run is left out, and is no error. */
export function follow({ switches, stops, overflow }: Plan, loosely = false): Chooser {
  let next = 0;
  return {
    stops: (index) => stops.includes(index),
    overflows: (place) => (place === overflow?.[0] ? overflow[1] : undefined),
    choose(index, usual, others) {
      const planned = switches[next];
      if (planned === undefined || planned[0] !== index) return usual;
      next++;
      const thread = planned[1];
      if (thread === usual || others & (1 << thread)) return thread;
      if (loosely) return usual;
      throw new Error(`Thread ${thread} cannot take step ${index}: the code has changed, or is not deterministic`);
    },
  };
}

/**
 * For example `0t1,17t0,25x`: thread 1 takes step 0, thread 0 takes step 17 and stops before step 25. `40once` and
 * `40lasting` are overflows.
 */
export function formatPlan({ switches, stops, overflow }: Plan): string {
  const parts = [...switches.map(([step, thread]) => `${step}t${thread}`), ...stops.map((step) => `${step}x`)];
  return [...parts, ...(overflow ? [overflow.join('')] : [])].join(',');
}

export function parsePlan(text: string): Plan {
  const [, place, form] = /(\d+)(once|lasting)/.exec(text) ?? [];
  return {
    switches: [...text.matchAll(/(\d+)t(\d+)/g)].map(([, step, thread]) => [Number(step), Number(thread)]),
    stops: [...text.matchAll(/(\d+)x/g)].map(([, step]) => Number(step)),
    overflow: form === undefined ? undefined : [Number(place), form as OverflowForm],
  };
}
