import { appendFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { soak } from '../../../../test/support/seed.ts';
import { probe } from '../coverage/probe.ts';
import type { Plan, Trace } from '../scheduler/plan.ts';
import { runningTest } from './replay.ts';
import type { SubjectSource } from './source.ts';

const PAUSE_EVERY_MS = 100;
const PROGRESS_EVERY_MS = 10_000;

/** How much one check covered. */
export interface Counts {
  scenarios: number;
  schedules: number;
  /** The schedules in which a thread was stopped. */
  stops: number;
  /** Those of them in which two were, and those in which the dead were recovered. */
  doubleStops: number;
  recoveries: number;
  /** The schedules in which a stack overflowed. */
  overflows: number;
  steps: number;
  /** Distinct histories. */
  histories: number;
  /** Calls by real threads, and how many of them began while another was running. */
  calls: number;
  overlaps: number;
  /** Deliberate faults caught. */
  faults: number;
}

export function noCounts(): Counts {
  return {
    scenarios: 0,
    schedules: 0,
    stops: 0,
    doubleStops: 0,
    recoveries: 0,
    overflows: 0,
    steps: 0,
    histories: 0,
    calls: 0,
    overlaps: 0,
    faults: 0,
  };
}

/** Counts one check's work, shows progress in the soak, and lets the test's deadline fire. */
export class Tally {
  counts = noCounts();
  private readonly mode: string;
  private readonly source: SubjectSource;
  private readonly test = runningTest();
  private readonly started = performance.now();
  private paused = this.started;
  private reported = this.started;

  constructor(mode: string, source: SubjectSource) {
    this.mode = mode;
    this.source = source;
  }

  /** Counts a run, and says whether it is time to `pause`. */
  add(plan: Plan, trace: Trace, recovers = false): boolean {
    const { counts } = this;
    counts.schedules++;
    counts.steps += trace.steps.length;
    if (plan.stops.length > 0) counts.stops++;
    if (plan.stops.length > 1) counts.doubleStops++;
    if (plan.stops.length > 0 && recovers) counts.recoveries++;
    if (plan.overflow) counts.overflows++;
    return counts.schedules % 64 === 0 && performance.now() - this.paused > PAUSE_EVERY_MS;
  }

  async pause(): Promise<void> {
    await setImmediate();
    const { file, name } = runningTest();
    if (file !== this.test.file || name !== this.test.name) throw new Error(`"${this.test.name}" has ended`);
    this.paused = performance.now();
    if (!soak || this.paused - this.reported < PROGRESS_EVERY_MS) return;
    this.reported = this.paused;
    const seconds = Math.round((this.paused - this.started) / 1000);
    process.stderr.write(`  ${name}: ${this.counts.schedules} schedules after ${seconds} s\n`);
  }

  /** Appends a line of JSON to the file that `LATCHLESS_COUNTS` names. */
  finish(): Counts {
    probe?.save(this.test.file);
    const path = process.env.LATCHLESS_COUNTS;
    if (path && !this.source.fault) {
      const milliseconds = Math.round(performance.now() - this.started);
      appendFileSync(path, `${JSON.stringify({ ...this.test, mode: this.mode, ...this.counts, milliseconds })}\n`);
    }
    return this.counts;
  }
}
