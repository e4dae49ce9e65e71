import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import type { Piscina } from 'piscina';
import { onTestFinished } from 'vitest';
import { soak, testSeed } from '../../../../test/support/seed.ts';
import { type Thresholds, thresholds } from '../../../../test/support/thresholds.ts';
import { checkHistory } from '../linearizability/check.ts';
import type { Call, History, Invocation } from '../linearizability/history.ts';
import { formatDeadEnd } from '../linearizability/report.ts';
import { createClock, recordCalls } from '../record.ts';
import { eagerTuning, Program } from '../scheduler/program.ts';
import type { Scenario } from '../subject.ts';
import { Violation } from '../violation.ts';
import type { PoolTask } from './pool-task.ts';
import { replayCommand, skipIfSurveying } from './replay.ts';
import { bundleSubject, type SubjectSource } from './source.ts';
import { type Counts, Tally } from './tally.ts';

export interface PoolOptions extends Pick<Scenario, 'options' | 'setup' | 'final' | 'tuning'> {
  /** Default 3. */
  readonly threads?: number;
  /** The calls of each thread in each round. Default 100. */
  readonly length?: number;
  /** How many histories with overlapping calls to check. Default 30, or 500 in the soak. */
  readonly rounds?: number;
}

/** Short calls on a busy machine can miss each other. Such a round is checked but not counted, up to this many each. */
const MOST_TRIES = 10;

const WORKER = `
  import { poolHandler } from './packages/checker/src/harness/pool-task.ts';
  export const handler = poolHandler(subject, retune);
  export { subject, Memory, retune };`;

/** A pool that lasts as long as the running test. */
async function startPool(code: string, threads: number): Promise<Piscina> {
  // Most test files start none, and loading it takes longer than many checks.
  const { Piscina } = await import('piscina');
  const folder = mkdtempSync(join(tmpdir(), 'latchless-'));
  const filename = join(folder, 'worker.cjs');
  writeFileSync(filename, `${code}\nmodule.exports = module.exports.handler;`);
  const pool = new Piscina({ filename, minThreads: threads, maxThreads: threads, idleTimeout: 60_000 });
  onTestFinished(async () => {
    await pool.destroy();
    rmSync(folder, { recursive: true, force: true });
  });
  return pool;
}

function countOverlaps(history: History): number {
  let busyUntil = -1;
  let overlaps = 0;
  for (const { start, end } of [...history].sort((a, b) => a.start - b.start)) {
    if (start < busyUntil) overlaps++;
    busyUntil = Math.max(busyUntil, end);
  }
  return overlaps;
}

/**
 * Checks the histories of real threads in a piscina pool. Each draws from `calls`, which may depend on the thread.
 * Rounds alternate between the shipped tuning and the eager one.
 */
export async function checkPool(
  source: SubjectSource,
  calls: fc.Arbitrary<Invocation> | ((thread: number) => fc.Arbitrary<Invocation>),
  { threads = 3, length = 100, rounds = soak ? 500 : 30, ...scenario }: PoolOptions = {},
): Promise<Counts> {
  skipIfSurveying();
  const seed = testSeed();
  const tally = new Tally('pool', source);
  const code = await bundleSubject(source, WORKER);
  const pool = await startPool(code, threads);
  const { subject, retune } = new Program(code).unscheduled();
  const tunings = [thresholds({}), eagerTuning(subject, scenario.tuning)];
  const { options, setup = [], final = [] } = scenario;

  for (let round = 0, overlapping = 0; overlapping < rounds && round < MOST_TRIES * rounds; round++) {
    const chosen = tunings[round % 2] as Thresholds;
    retune(chosen);
    const clock = createClock();
    const handle = subject.create(options);
    const target = subject.attach(handle, { thread: threads, options });
    const before = recordCalls(subject, target, threads, setup, clock);
    const tasks = Array.from({ length: threads }, (_, thread): Promise<Call[]> => {
      const arbitrary = typeof calls === 'function' ? calls(thread) : calls;
      const invocations = fc.sample(arbitrary, { seed: seed + round * threads + thread, numRuns: length });
      return pool.run({ handle, options, tuning: chosen, thread, threads, invocations, clock } satisfies PoolTask);
    });
    const during = (await Promise.all(tasks)).flat();
    const history = [...before, ...during, ...recordCalls(subject, target, threads, final, clock)];

    const verdict = checkHistory(history, subject.model, options);
    if (!verdict.linearizable) {
      throw new Violation('not linearizable', formatDeadEnd(verdict)).with(replayCommand('LATCHLESS_SEED', seed));
    }
    const overlaps = countOverlaps(history);
    if (overlaps > 0) overlapping++;
    tally.counts.scenarios++;
    tally.counts.histories++;
    tally.counts.calls += history.length;
    tally.counts.overlaps += overlaps;
  }
  return tally.finish();
}
