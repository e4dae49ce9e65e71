import { probe } from '../coverage/probe.ts';
import { canonical } from '../linearizability/canonical.ts';
import { checkHistory } from '../linearizability/check.ts';
import { type History, isPending } from '../linearizability/history.ts';
import { formatDeadEnd, formatHistory } from '../linearizability/report.ts';
import type { Scenario, Subject } from '../subject.ts';
import { judged, Violation, type ViolationKind } from '../violation.ts';
import { type Cast, castOf, type Rules } from './cast.ts';
import { Machine } from './machine.ts';
import { type Chooser, follow, type Plan, type Trace } from './plan.ts';
import type { Program } from './program.ts';
import { Scheduler } from './scheduler.ts';
import type { Usage } from './shared-memory.ts';
import { StepLog } from './step-log.ts';

/** Memory is steady once a spell of this many rounds of churn sets no new peak. */
const CHURN_ROUNDS = 3;
/** It may take several spells, since each hazard of the dead thread can catch one later block at its address. */
const CHURN_SPELLS = 10;
/** Bounds the memory that remembering the endings of runs takes. */
const MOST_ENDINGS = 200_000;
/** For these, the accesses of interest are those of the threads, and not those of the checks that follow. */
const JUDGED_AFTERWARDS: readonly ViolationKind[] = ['not linearizable', 'invariant', 'memory growth'];

/** Equal for histories with the same results and the same order of events. */
function signatureOf(history: History): string {
  const origin = history[0]?.start ?? 0;
  let signature = '';
  for (const call of history) {
    signature += `${call.thread}:${isPending(call) ? '' : call.end - origin}:${call.throws ?? canonical(call.result)};`;
  }
  return signature;
}

/** Sets a scenario up once, then runs and judges one schedule after another. */
export class Runner {
  /** The signatures of the histories found linearizable. */
  readonly histories = new Set<string>();
  readonly cast: Cast;
  private readonly endings = new Set<string>();
  private readonly churned = new Set<number>();
  private readonly machine: Machine;
  private readonly scenario: Scenario;
  private readonly rules: Rules;
  private readonly subject: Subject;
  private readonly setupCalls: History;
  private scheduler: Scheduler | undefined;
  private lastAccesses: string | undefined;

  constructor(program: Program, scenario: Scenario, rules: Rules = {}) {
    this.scenario = scenario;
    this.rules = rules;
    this.cast = castOf(scenario, rules);
    this.machine = new Machine(program, scenario, this.cast);
    this.subject = program.modulesOf(this.machine.main).subject;
    if (rules.recover && !this.subject.recover) throw new TypeError('The subject has no `recover`');
    this.machine.setUp();
    this.setupCalls = this.machine.history;
  }

  /** Throws a `Violation` if the run goes wrong. */
  run(chooser: Chooser): Trace {
    const { machine, scenario } = this;
    const { shared } = machine;
    shared.rewind();
    machine.history = [];
    const scheduler = new Scheduler(scenario, this.rules, this.cast, chooser, shared);
    this.scheduler = scheduler;
    if (probe) probe.count(() => machine.together(scheduler));
    else machine.together(scheduler);
    const trace = { steps: scheduler.steps, touches: shared.touches, places: scheduler.overflows?.places ?? [] };
    shared.touches = [];
    const blocked = scheduler.blocked();

    // A stopped thread might only be slow, so nothing orders its last plain accesses before what follows.
    for (const { index, state } of scheduler.threads) if (state !== 'stopped') shared.races.order(index, machine.main);
    // The rest depends only on memory and the history, unless it could race with a thread that nobody has seen exit.
    const { dead, disturbed } = scheduler;
    const repeatable = dead.length === 0 || this.cast.recovered;
    const ending =
      repeatable && `${shared.fingerprint()} ${dead} ${blocked} ${disturbed} ${signatureOf(machine.history)}`;
    if (ending && this.endings.has(ending)) return trace;
    this.finish(scheduler, blocked);
    if (ending && this.endings.size < MOST_ENDINGS) this.endings.add(ending);
    return trace;
  }

  /** Repeats the run that ended in `violation`, to add its history and its last accesses. */
  explain(violation: Violation, plan: Plan): Violation {
    const log = new StepLog();
    this.machine.log = log;
    try {
      this.run(follow(plan));
    } catch (error) {
      if (!(error instanceof Violation)) throw error;
      const mishaps = this.scheduler?.mishaps();
      const report = mishaps ? error.with(mishaps) : error;
      const shown = error.kind === 'not linearizable' ? report : report.with(formatHistory(this.history()));
      const accesses = JUDGED_AFTERWARDS.includes(error.kind) ? this.lastAccesses : log;
      return shown.with(String(accesses));
    } finally {
      this.machine.log = this.lastAccesses = undefined;
    }
    throw new Error(`A failed schedule passed when repeated. The failure was ${violation.message}`);
  }

  private history(): History {
    return [...this.setupCalls, ...this.machine.history];
  }

  private finish({ dead, disturbed }: Scheduler, blocked: readonly number[]): void {
    const { machine } = this;
    const { final = [], options } = this.scenario;
    const { recovered } = this.cast;
    const [stopped] = dead;
    const churns = disturbed && this.subject.churn !== undefined && this.rules.churn !== false;
    this.lastAccesses = machine.log?.toString();
    if (final.length === 0 && !this.subject.invariant && !churns && !recovered) {
      this.requireLinearizable(dead);
      return;
    }
    machine.alone(({ subject, audit }) => {
      // A thread that is blocked is still in its call.
      if (recovered && blocked.length === 0) judged('invariant', () => machine.shared.regions().forEach(audit));
      const target = machine.attach(subject, stopped);
      machine.makeCalls(subject, target, final);
      if (machine.current.unwinding) return;
      this.requireLinearizable(dead);
      if (subject.invariant) {
        const liveBlocks = () => machine.shared.liveBlocks();
        const ending = { history: this.history(), options, stopped, dead, recovered, blocked, liveBlocks };
        judged('invariant', () => subject.invariant?.(target, ending));
      }
      if (!churns) return;
      const churn = (): void => judged('invariant', () => subject.churn?.(target));
      if (recovered) churn();
      else this.requireSteadyMemory(churn);
    });
  }

  private requireLinearizable(dead: readonly number[]): void {
    const signature = signatureOf(this.machine.history) + (this.subject.recordsRecovery ? dead : '');
    if (this.histories.has(signature)) return;
    const verdict = checkHistory(this.history(), this.subject.model, this.scenario.options);
    if (!verdict.linearizable) throw new Violation('not linearizable', formatDeadEnd(verdict));
    this.histories.add(signature);
  }

  /** Churn is deterministic, so it runs once for each state that memory is left in. */
  private requireSteadyMemory(churn: () => void): void {
    const { shared } = this.machine;
    const fingerprint = shared.fingerprint();
    if (this.churned.has(fingerprint)) return;
    const peaks: Usage[] = [];
    let peak: Usage = { used: 0, committed: 0 };
    while (peak !== peaks[peaks.length - 1]) {
      peaks.push(peak);
      if (peaks.length > CHURN_SPELLS) {
        const series = peaks.slice(1).map(({ used, committed }) => `${used}/${committed}`);
        throw new Violation('memory growth', `under churn, the words used/committed rose to ${series.join(', ')}`);
      }
      for (let round = 0; round < CHURN_ROUNDS; round++) {
        churn();
        const { used, committed } = shared.usage();
        if (used <= peak.used && committed <= peak.committed) continue;
        peak = { used: Math.max(used, peak.used), committed: Math.max(committed, peak.committed) };
      }
    }
    this.churned.add(fingerprint);
  }
}
