/*
 * A case is a workload, its parameters and the contenders that run it. An entry is one contender of one case at one
 * thread count; it has threads (or a JVM) of its own from its set-up to its last round.
 */
import type { MessagePort } from 'node:worker_threads';

/** Which of an entry's threads this is. */
export interface Seat {
  thread: number;
  threads: number;
  /** This thread's end of the contender's channels, if it asked for any. */
  port?: MessagePort;
}

/** Puts one library behind the interface that a workload drives, the `Subject`. */
export interface Contender<Params, Subject, Shared = unknown> {
  name: string;
  /** Part of latchless: its failure fails the run. */
  ours?: boolean;
  /** Why it cannot run this case, if it cannot. */
  skip?(params: Params, threads: number): string | undefined;
  /** Runs in the main thread. The result is cloned to each of the entry's threads. */
  create?(params: Params, threads: number): Shared;
  /** Runs in the main thread once the entry's threads have ended, with what `create` made. */
  dispose?(shared: Shared): void;
  /** Runs in the main thread, and gives each thread a port. */
  connect?(threads: number): Channels;
  /** Runs in each thread. */
  open(shared: Shared, params: Params, seat: Seat): Subject;
}

export interface Channels {
  ports: MessagePort[];
  close?(): Promise<unknown>;
}

/** A contender written in `java/`, where the workload of the same name picks it by `java`. */
export interface JavaContender {
  name: string;
  java: string;
}

export interface Workload<Params, Subject> {
  name: string;
  /** Draws this thread's operations and fills the structure. Not timed. */
  prepare(subject: Subject, params: Params, seat: Seat): Player;
}

/** One thread's part in a workload. Only `step` and `stop` are timed. */
export interface Player {
  /** Does a batch of operations and returns how many count towards the rate. */
  step(): number | Promise<number>;
  /** Ends a pass by its work. Without it, the clock does. */
  done?(): boolean;
  /** Runs before each pass. */
  reset?(): void;
  /** Runs after the last step of each pass. */
  stop?(): void;
  /** This thread's share of the number that `check` gets. */
  tally?(): number;
  /** Runs in the first thread after each pass, with all threads at rest. */
  check?(tally: number): void;
  /** What it measured in the last pass, besides the rate. Of several threads' figures the largest counts. */
  figures?(): Figures;
}

/** `'rate'`, or any name that a workload gives to a figure of its own. */
export type Metric = string;
export type Figures = Partial<Record<Metric, number>>;

export interface Case<Params = unknown, Subject = unknown> {
  name: string;
  /** The table of the report that it belongs to. */
  group: string;
  workload: Workload<Params, Subject>;
  params: Params;
  contenders: (Contender<Params, Subject> | JavaContender)[];
  /**
   * A list is a default that `--threads` replaces, a number is fixed, and `'solo'` is one thread timed by `benchmark`.
   */
  threads: number[] | number | 'solo';
  /** Each pass starts from a new structure. */
  fresh?: boolean;
  /** For data that takes much of a round to come back into the caches: an untimed round goes before each. */
  leadIn?: boolean;
  /** For passes that take seconds: so many rounds and no warm-up. */
  rounds?: number;
  /** Milliseconds, in place of the usual warm-up. */
  warmUp?: number;
  /** Multiplies the length of a round. */
  pace?: number;
  /** Multiplies the deadline. */
  patience?: number;
  /** Part of the quick run although no target names it. */
  quick?: boolean;
}

export interface Entry {
  contender: Case['contenders'][number];
  threads: number;
  /** For the twin of an entry of ours: the earlier build that it runs. */
  earlier?: { label: string; worker: string; library: string };
}

export function nameOf({ contender, earlier }: Entry): string {
  return earlier === undefined ? contender.name : `${contender.name}@${earlier.label}`;
}

/** What the threads of an entry did between the start barrier and the end of the last of them. */
export interface Pass {
  operations: number;
  seconds: number;
  figures: Figures;
}

/** The threads or the JVM of one entry. Idle between calls. */
export interface Session {
  start(): Promise<void>;
  pass(milliseconds: number): Promise<Pass>;
  close(): Promise<void>;
}

/** Checks that a case's workload, parameters and contenders fit together. */
export function defineCase<Params, Subject>(definition: Case<Params, Subject>): Case {
  return definition;
}
