/*
 * Runs several threads of real, synchronous code on one real thread.
 *
 * JavaScript cannot suspend a function, but a thread's state is decided by what its accesses returned. So:
 *
 *   - To switch to a thread that is not on the stack, call it from inside the access at which the running one waits.
 *   - To switch to one lower on the stack, unwind those above it with an exception. Every access that their `finally`
 *     blocks try throws again, and so has no effect.
 *   - To resume a thread that was unwound, run it again from `attach`, answering its accesses from its log until the
 *     log runs out.
 *
 * A switch thus costs a few microseconds and no system call, whatever else the machine is doing.
 */
import { ownerOf } from '@latchless/core/internals';
import { probe } from '../coverage/probe.ts';
import { type Call, type Invocation, noteError } from '../linearizability/history.ts';
import { operationOf } from '../record.ts';
import type { Scenario, Subject } from '../subject.ts';
import { isCodingError, judged, Violation } from '../violation.ts';
import type { Access } from './accesses.ts';
import type { Cast } from './cast.ts';
import { OVERFLOW, type Overflows } from './overflow.ts';
import { eagerTuning, type Modules, type Program, type ProgramHost } from './program.ts';
import type { Scheduler } from './scheduler.ts';
import { SharedMemory, scramble } from './shared-memory.ts';
import type { Space } from './space.ts';
import { STRAYED } from './speculation.ts';
import type { StepLog } from './step-log.ts';
import { Thread } from './thread.ts';
import { ASLEEP, waitingOn } from './waiting.ts';

const DEFAULT_MAX_STEPS = 2000;
/** Bounds loops that make plain accesses only, and work that is done alone. */
const MAX_ACCESSES = 1_000_000;
/** A thread that reads the clock more often than this between two accesses is waiting for it to move. */
const MOST_GLANCES = 100;
const UNWIND = Symbol('unwind');

export class Machine implements ProgramHost {
  readonly shared: SharedMemory;
  /** The index of the thread that runs before and after the others. */
  readonly main: number;
  history: Call[] = [];
  log: StepLog | undefined = undefined;
  current: Thread;
  /** Set while several threads run. */
  scheduler: Scheduler | undefined = undefined;
  private overflows: Overflows | undefined = undefined;
  private time = 0;
  private chosen: Thread | undefined = undefined;
  private handle: unknown = undefined;
  /** Kept here, because the code under test may catch what is thrown through it. */
  private failure: unknown = undefined;
  private readonly program: Program;
  private readonly scenario: Scenario;
  private readonly tidies: boolean;
  private readonly maxSteps: number;
  private readonly tuning: object;
  private readonly waiting = waitingOn(this);

  constructor(program: Program, scenario: Scenario, cast: Cast) {
    this.program = program;
    this.scenario = scenario;
    this.main = cast.main;
    this.tidies = cast.recovered;
    this.maxSteps = scenario.maxSteps ?? DEFAULT_MAX_STEPS;
    this.shared = new SharedMemory(cast.size, scenario.systemBytes);
    this.current = new Thread(this.main, [], 'runnable');
    program.host = this;
    this.tuning = eagerTuning(program.modulesOf(this.main).subject, scenario.tuning);
  }

  /** Creates the structures and makes the set-up calls. */
  setUp(): void {
    const { options, setup = [] } = this.scenario;
    this.alone(({ subject, tidy }) => {
      // No other thread can have the handle yet, so this has one schedule only.
      this.handle = probe ? probe.count(() => subject.create(options)) : subject.create(options);
      this.shared.watchAllIn(this.handle);
      this.makeCalls(subject, this.attach(subject, undefined), setup);
      if (this.tidies) tidy();
    });
    this.shared.seal();
  }

  /** Runs the scenario's threads until none can go on. */
  together(scheduler: Scheduler): void {
    this.begin(scheduler);
    this.chosen = scheduler.next(undefined);
    while (this.chosen) this.enter(this.chosen, scheduler);
    if (this.failure) throw this.failure;
  }

  /** Runs `work` as the main thread, with no other. */
  alone(work: (modules: Modules) => void): void {
    this.begin(undefined);
    this.switchTo(new Thread(this.main, [], 'runnable'));
    // Keeps the main thread from drawing again the numbers that it drew for the set-up.
    if (this.handle !== undefined) this.current.cursor = MAX_ACCESSES;
    try {
      work(this.modulesOf(this.main));
    } catch (error) {
      this.failure ??= error;
    }
    if (this.failure) throw this.failure;
  }

  attach(subject: Subject, stopped: number | undefined): unknown {
    return subject.attach(this.handle, { thread: this.current.index, options: this.scenario.options, stopped });
  }

  /** Makes calls as the current thread, recording those that it has not made before. */
  makeCalls(subject: Pick<Subject, 'operations'>, target: unknown, invocations: readonly Invocation[]): void {
    const thread = this.current;
    for (let i = 0; i < invocations.length; i++) {
      const invocation = invocations[i] as Invocation;
      const operation = operationOf(subject, invocation[0]);
      let result: unknown;
      let thrown: { error: unknown } | undefined;
      thread.invocation = invocation;
      try {
        result = operation(target, ...invocation.slice(1));
      } catch (error) {
        thrown = { error };
      }
      if (thread.unwinding) return;
      if (thread.stack === 'full') thread.stack = 'overflowed';
      if (thrown && isCodingError(thrown.error)) throw thrown.error;
      if (i < thread.completed) continue;

      const call = thread.call ?? this.beginCall(thread, invocation);
      // Like the last call of a stopped thread, it stays pending: it has happened wholly or not at all.
      if (thrown?.error === OVERFLOW) call.overflowed = true;
      else {
        call.end = this.time++;
        call.result = result;
        if (thrown) noteError(call, thrown.error);
      }
      thread.completed++;
      thread.call = undefined;
      thread.stepsInCall = thread.accessesInCall = thread.expiries = 0;
      this.scheduler?.callReturned(thread);
    }
    thread.invocation = undefined;
  }

  spaceOf(buffer: SharedArrayBuffer): Space | undefined {
    return this.shared.spaceOf(buffer);
  }

  access(name: string, access: Access, space: Space, at: number, a?: unknown, b?: unknown): unknown {
    const thread = this.current;
    if (thread.unwinding) throw UNWIND;
    if (this.overflows?.strikes(thread, name, access.isStep)) {
      if (thread.cursor >= thread.results.length) {
        this.log?.overflow(thread.index, name, space, at, a, b);
        this.shared.endSpeculation(false);
      }
      throw OVERFLOW;
    }
    thread.draws = thread.glances = 0;
    const { scheduler } = this;
    const cursor = thread.cursor++;
    if (cursor < thread.results.length) {
      if (thread.positions[cursor] !== at) this.abandon(thread, diverged(thread));
      return unlessStrayed(thread.results[cursor]);
    }

    if (scheduler && access.isStep) this.awaitTurn(thread, scheduler);
    let result: unknown;
    try {
      if (++thread.accessesInCall > MAX_ACCESSES) throw livelock(thread, `${MAX_ACCESSES} accesses`);
      this.log?.add(thread.index, name, space, at, a, b);
      result = access.perform(this.shared, space, at, a, b);
      this.log?.settle(result);
    } catch (error) {
      if (error !== STRAYED) this.abandon(thread, error);
      result = STRAYED;
    }
    if (scheduler) {
      if (name === 'grow') scheduler.pin();
      thread.positions.push(at);
      thread.results.push(result);
    }
    return unlessStrayed(result);
  }

  wait(space: Space, at: number, expected: number, milliseconds: number): unknown {
    const thread = this.current;
    let outcome = this.access('wait', this.waiting.fallAsleep, space, at, expected, milliseconds);
    if (outcome === ASLEEP) outcome = this.access('wake', this.waiting.wake, space, at);
    if (outcome === 'timed-out') thread.milliseconds += Math.max(milliseconds, 0);
    return outcome;
  }

  notify(space: Space, at: number, count: number | undefined, name = 'notify'): unknown {
    return this.access(name, this.waiting.notify, space, at, count);
  }

  beforeExit(buffer: SharedArrayBuffer): void {
    const space = this.spaceOf(buffer);
    if (space) space.isRegion = true;
    if (this.current.stack === 'full') throw OVERFLOW;
  }

  now(): number {
    const thread = this.current;
    if (++thread.glances > MOST_GLANCES) thread.milliseconds++;
    return thread.milliseconds;
  }

  /** 32 bits that depend only on how far the thread has come, so that running it again draws the same ones. */
  random(): number {
    const thread = this.current;
    const stream = scramble(scramble(this.scenario.seed ?? 0) + thread.index + 1);
    return scramble(scramble(stream + thread.cursor) + thread.draws++);
  }

  /** Returns when `thread` may take its next step, having run other threads in the meantime. */
  private awaitTurn(thread: Thread, scheduler: Scheduler): void {
    if (!thread.granted) {
      try {
        if (thread.stepsInCall >= this.maxSteps && thread.state === 'runnable') {
          if (!scheduler.isExcused(thread)) throw livelock(thread, `${this.maxSteps} steps`);
          thread.state = 'spinning';
        }
        this.chosen = scheduler.next(thread);
        if (thread.state === 'stopped') this.log?.mark(`Before thread ${thread.index} stopped`);
      } catch (error) {
        this.abandon(thread, error);
      }
      while (this.chosen !== thread) {
        const other = this.chosen;
        if (other && !other.onStack) this.enter(other, scheduler);
        else thread.unwinding = true;
        this.switchTo(thread);
        if (thread.unwinding) throw UNWIND;
      }
    }
    thread.granted = false;
    thread.stepsInCall++;
    // A call begins at its first step. That is the latest it can, and so the hardest to linearize.
    if (thread.invocation && !thread.call) this.beginCall(thread, thread.invocation);
  }

  /** Runs `thread` from its start until it finishes or is unwound. */
  private enter(thread: Thread, scheduler: Scheduler): void {
    this.switchTo(thread);
    thread.onStack = true;
    thread.unwinding = false;
    thread.invocation = undefined;
    thread.stack = 'sound';
    thread.cursor = thread.draws = thread.glances = thread.milliseconds = 0;
    try {
      const { subject, tidy } = this.modulesOf(thread.index);
      const target = this.attach(
        subject,
        thread.index > this.main ? (thread.recovers[0] ?? scheduler.dead[0]) : undefined,
      );
      if (thread.recovers.length > 0) this.recover(subject, target, thread);
      else this.makeCalls(subject, target, thread.invocations);
      if (this.tidies && !thread.unwinding) judged('invariant', tidy);
      if (!thread.unwinding) {
        if (thread.cursor < thread.results.length) throw diverged(thread);
        thread.state = 'finished';
        this.chosen = scheduler.next(thread);
      }
    } catch (error) {
      if (!thread.unwinding) this.fail(error);
    }
    thread.onStack = false;
  }

  private recover(subject: Subject, target: unknown, { recovers }: Thread): void {
    const recover = (_: unknown, dead: number): void => void subject.recover?.(target, ownerOf(dead + 1), dead);
    const invocations = recovers.map((dead): Invocation => ['recover', dead]);
    if (subject.recordsRecovery) this.makeCalls({ operations: { recover } }, target, invocations);
    else for (const dead of recovers) judged('invariant', () => recover(target, dead));
  }

  private begin(scheduler: Scheduler | undefined): void {
    this.program.host = this;
    this.scheduler = scheduler;
    this.overflows = scheduler?.overflows;
    this.failure = undefined;
  }

  private beginCall(thread: Thread, invocation: Invocation): Call {
    const call: Call = {
      thread: thread.index,
      op: invocation[0],
      args: invocation.slice(1),
      start: this.time++,
      end: Infinity,
      result: undefined,
    };
    thread.call = call;
    this.history.push(call);
    this.scheduler?.pin();
    return call;
  }

  private modulesOf(thread: number): Modules {
    const modules = this.program.modulesOf(thread);
    modules.forgetShields();
    this.program.tune(modules, this.tuning);
    return modules;
  }

  private switchTo(thread: Thread): void {
    this.current = thread;
    this.shared.thread = thread.index;
  }

  private fail(error: unknown): void {
    this.failure ??= error;
    this.chosen = undefined;
  }

  private abandon(thread: Thread, error: unknown): never {
    this.fail(error);
    thread.unwinding = true;
    throw UNWIND;
  }
}

function unlessStrayed(result: unknown): unknown {
  if (result === STRAYED) throw STRAYED;
  return result;
}

function livelock(thread: Thread, limit: string): Violation {
  return new Violation('livelock', `thread ${thread.index} has not finished its call after ${limit}`);
}

function diverged(thread: Thread): Error {
  return new Error(
    `Thread ${thread.index} took another path when run again on the same values. ` +
      'If it depends on module-level variables, set `stateful` in the subject.',
  );
}
