import type { TuningOverrides } from '../../../test/support/thresholds.ts';
import type { History, Invocation } from './linearizability/history.ts';
import type { Model } from './linearizability/model.ts';

export interface ThreadContext<Options> {
  /** The index in `threads`. Set-up and final calls run as `threads.length`, `afterStop` as the one after that. */
  readonly thread: number;
  readonly options: Options;
  /** The first thread that was stopped, for `afterStop` and the final calls; for a recovering thread, the one it is for. */
  readonly stopped?: number;
}

/** A block that was allocated and not freed. Buffers are numbered in the order of their creation. */
export interface Block {
  readonly buffer: number;
  readonly at: number;
  readonly words: number;
}

/** How a run ended. */
export interface Ending<Options> {
  readonly history: History;
  readonly options: Options;
  /** The first of `dead`. */
  readonly stopped: number | undefined;
  /** The threads that were stopped, in that order. */
  readonly dead: readonly number[];
  /** Every dead thread has been recovered, every overflow mended and every pin released: nothing may be stranded. */
  readonly recovered: boolean;
  /** The threads that never finished, other than the dead. */
  readonly blocked: readonly number[];
  liveBlocks(): Block[];
}

/** What is checked: real code, and the model that it must follow. */
export interface Subject<Handle = unknown, Target = unknown, State = unknown, Options = unknown> {
  /** Builds the structures and gives their handles, in any cloneable shape. */
  create(options: Options): Handle;
  /** Gives one thread its own view, with any state that is local to it. */
  attach(handle: Handle, context: ThreadContext<Options>): Target;
  // biome-ignore lint/suspicious/noExplicitAny: each operation has its own arguments.
  readonly operations: Record<string, (target: Target, ...args: any[]) => unknown>;
  readonly model: Model<State, Options>;
  /** Runs after the final calls of every scheduled run, and throws if something is wrong. */
  invariant?(target: Target, ending: Ending<Options>): void;
  /** One round of work that leaves as much stored as the round before it. Repeated after a thread was stopped. */
  churn?(target: Target): void;
  /** Gives back what a dead thread had. `owner` stands for it in shared memory, and `thread` is its index. */
  recover?(target: Target, owner: number, thread: number): void;
  /** Set if recovery changes what the model sees. Each one is then in the history, as `['recover', thread]`. */
  readonly recordsRecovery?: boolean;
  readonly tuning?: TuningOverrides;
  /** Set to give threads no id, as browsers do. */
  readonly anonymous?: boolean;
  /** Set if module-level variables change what later calls do. Modules are then loaded anew all the time: slower. */
  readonly stateful?: boolean;
}

/** Who calls what. */
export interface Scenario {
  /** For `create`, `attach` and the model's `initial`. */
  readonly options?: unknown;
  readonly setup?: readonly Invocation[];
  readonly threads: readonly (readonly Invocation[])[];
  /** Run once every thread has finished, stopped or blocked for good. */
  readonly final?: readonly Invocation[];
  /** Run by a further thread, which starts only after the stopped one has exited. */
  readonly afterStop?: readonly Invocation[];
  /** All threads, or those listed, may stay asleep for ever, provided that looking again would not help them. */
  readonly mayBlock?: boolean | readonly number[];
  /**
   * When timed waits run out: when no thread can run; also at any step, for the price of a preemption; or not at all. By
   * default it is `idle` once a thread has stopped or overflowed, and `never` until then.
   */
  readonly timeouts?: 'idle' | 'anytime' | 'never';
  /** How many of a thread's waits may run out while no call returns. Default 4. */
  readonly maxExpiries?: number;
  /** The steps that one call may take before it counts as a livelock. Default 2,000. */
  readonly maxSteps?: number;
  /** The length past which the system refuses to grow a buffer, whatever its `maxBytes`. */
  readonly systemBytes?: number;
  /** Varies the numbers that `tuning.random` gives. */
  readonly seed?: number;
  readonly tuning?: TuningOverrides;
}

/** Which threads are stopped, and what is asked of the others then. */
export interface StopRules {
  /** Default: each in turn. */
  readonly stop?: readonly number[];
  /** Default: all others. The rest may sleep or retry for ever once a thread has stopped. */
  readonly mustFinish?: readonly number[];
  /** False leaves out the subject's churn, which a dead lock holder would block. */
  readonly churn?: boolean;
  /** Runs the subject's `recover` for each stopped thread, on a further thread that starts once it has exited. */
  readonly recover?: boolean;
  /** The most threads that stop in one run. With `recover`, the second may be the one that recovers the first. */
  readonly deaths?: 1 | 2;
}
