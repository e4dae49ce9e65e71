import type { Scenario } from '../subject.ts';
import { Violation } from '../violation.ts';
import type { Cast, Rules } from './cast.ts';
import { Overflows } from './overflow.ts';
import type { Chooser, Step } from './plan.ts';
import type { SharedMemory } from './shared-memory.ts';
import { Thread } from './thread.ts';

/** How many of a thread's waits may run out while no call returns, unless the scenario says otherwise. */
export const MAX_EXPIRIES = 4;

/** Decides who takes each step of one run, and what it means when nobody can. */
export class Scheduler {
  readonly threads: Thread[];
  readonly steps: Step[] = [];
  /** The threads that have been stopped, in that order. */
  readonly dead: number[] = [];
  readonly overflows: Overflows | undefined;
  /** Nobody could run and no wait may run out, so sleepers are woken only to see whether they had been forgotten. */
  private probing = false;
  private readonly scenario: Scenario;
  private readonly rules: Rules;
  private readonly maxExpiries: number;
  private readonly cast: Cast;
  private readonly chooser: Chooser;
  private readonly shared: SharedMemory;

  constructor(scenario: Scenario, rules: Rules, cast: Cast, chooser: Chooser, shared: SharedMemory) {
    this.scenario = scenario;
    this.rules = rules;
    this.cast = cast;
    this.maxExpiries = scenario.maxExpiries ?? MAX_EXPIRIES;
    this.overflows = rules.throwIn && new Overflows(chooser, rules.throwIn, this.steps);
    this.chooser = chooser;
    this.shared = shared;
    this.threads = scenario.threads.map((invocations, index) => new Thread(index, invocations, 'runnable'));
    if (scenario.afterStop) this.threads.push(new Thread(scenario.threads.length + 1, scenario.afterStop, 'held'));
  }

  /** Whether a thread has been stopped or thrown out of a call. */
  get disturbed(): boolean {
    return this.dead.length > 0 || this.overflows?.struck !== undefined;
  }

  /** The thread that takes the next step, after `last` took one; `undefined` when the run is over. */
  next(last: Thread | undefined): Thread | undefined {
    const index = this.steps.length;
    if (last?.state === 'runnable' && this.chooser.stops(index, last.index)) this.stop(last);

    const continues = last?.state === 'runnable';
    let usual = continues ? last : undefined;
    let runnable = 0;
    let expirable = 0;
    for (const thread of this.threads) {
      if (thread.state === 'runnable') {
        usual ??= thread;
        runnable |= 1 << thread.index;
      } else if (this.scenario.timeouts === 'anytime' && canExpire(thread, this.maxExpiries)) {
        expirable |= 1 << thread.index;
      }
    }
    usual ??= this.nextToExpire();
    if (usual === undefined) return undefined;
    runnable &= ~(1 << usual.index);
    expirable &= ~(1 << usual.index);

    const choice = this.chooser.choose(index, usual.index, runnable | expirable);
    const chosen = choice === usual.index ? usual : (this.threads.find((thread) => thread.index === choice) as Thread);
    const from = this.shared.touches.length;
    this.steps.push({
      thread: choice,
      continues: continues && chosen === last,
      runnable,
      expirable,
      from,
      pinned: false,
    });
    if (chosen.state === 'asleep') {
      chosen.state = 'runnable';
      chosen.wokenBy = 'timed-out';
      chosen.expiries++;
    }
    chosen.granted = true;
    return chosen;
  }

  /** Keeps the present step from being treated as one that commutes with others. */
  pin(): void {
    const step = this.steps[this.steps.length - 1];
    if (step) step.pinned = true;
  }

  callReturned(thread: Thread): void {
    if (this.probing) throw new Violation('lost wake-up', `thread ${thread.index} could go on, but nobody woke it`);
    for (const other of this.threads) other.expiries = 0;
  }

  /** Whether a stop or an overflow has released `thread` from having to finish. */
  isExcused(thread: Thread): boolean {
    const { mustFinish } = this.rules;
    const listed = thread.index < this.scenario.threads.length;
    return this.disturbed && listed && mustFinish !== undefined && !mustFinish.includes(thread.index);
  }

  /** The threads left unfinished at the end. Throws unless that is legal for each. */
  blocked(): number[] {
    const { mayBlock = false } = this.scenario;
    const blocked = this.threads.filter(({ state }) => state === 'asleep' || state === 'spinning');
    for (const thread of blocked) {
      const { index, sleep } = thread;
      if (sleep === undefined || this.isExcused(thread)) continue;
      if (!sleep.timed && sleep.cell.value !== sleep.expected) {
        throw new Violation('lost wake-up', `thread ${index} sleeps on ${sleep.cell}, which has changed`);
      }
      if (typeof mayBlock === 'boolean' ? mayBlock : mayBlock.includes(index)) continue;
      throw new Violation('deadlock', `thread ${index} sleeps on ${sleep.cell}, and no thread is left to wake it`);
    }
    return blocked.map(({ index }) => index);
  }

  /** What has been done to the threads of this run, for a report. */
  mishaps(): string {
    const sentences = this.dead.map((index) => `Thread ${index} was stopped for ever.`);
    for (const { index, recovers } of this.threads) {
      if (recovers.length > 0) sentences.push(`Thread ${index} recovers thread ${recovers.join(', then thread ')}.`);
    }
    const struck = this.overflows?.struck;
    if (struck) {
      const extent = struck.form === 'once' ? 'once' : 'until its call had unwound';
      sentences.push(`Thread ${struck.thread.index}'s stack overflowed ${extent}.`);
    }
    return sentences.join(' ');
  }

  private stop(thread: Thread): void {
    thread.state = 'stopped';
    this.probing = false;
    if (this.rules.recover) {
      const recoverer = new Thread(this.cast.firstRecoverer + this.dead.length, [], 'held');
      // A recovery that was cut short is made again.
      recoverer.recovers = [thread.index, ...thread.recovers];
      this.threads.push(recoverer);
    }
    this.dead.push(thread.index);
    for (const other of this.threads) {
      if (other.state !== 'held') continue;
      other.state = 'runnable';
      this.shared.races.order(thread.index, other.index);
    }
  }

  private nextToExpire(): Thread | undefined {
    const { timeouts = this.disturbed ? 'idle' : 'never' } = this.scenario;
    this.probing = timeouts === 'never';
    let found: Thread | undefined;
    for (const thread of this.threads) {
      if (canExpire(thread, found?.expiries ?? (this.probing ? 1 : this.maxExpiries))) found = thread;
    }
    return found;
  }
}

function canExpire(thread: Thread, limit: number): boolean {
  return thread.state === 'asleep' && thread.sleep?.timed === true && thread.expiries < limit;
}
