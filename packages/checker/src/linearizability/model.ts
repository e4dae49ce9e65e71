import type { Call } from './history.ts';

/** One way for a call to go: the state after it, and what its caller sees. */
export interface Outcome<State> {
  readonly state: State;
  /** Compared by structure. */
  readonly result?: unknown;
  /** Instead of `result`: the `code`, or else the `name`, of the error. */
  readonly throws?: string;
  /** Instead of `result`: a test of the returned value. */
  // biome-ignore lint/suspicious/noExplicitAny: each model knows the results of its own operations.
  readonly accepts?: (result: any) => boolean;
}

/** A sequential specification. States are never changed in place. */
export interface Model<State = unknown, Options = unknown> {
  initial(options: Options): State;
  /**
   * Every way that `call` can go in `state`; none if it would have to wait. `overlapping` gives the calls that ran at
   * the same time, for results that are only weakly consistent.
   */
  step(state: State, call: Call, overlapping: () => Call[]): Outcome<State> | readonly Outcome<State>[];
  /** Calls with different keys are checked apart. If any call has no key, the history is checked as a whole. */
  partition?(call: Call): unknown;
}
