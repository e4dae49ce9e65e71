/* The side of an entry that runs in each of its threads. */
import { createRequire } from 'node:module';
import type Benchmark from 'benchmark';
import { collectGarbage } from './collect.ts';
import type { Case, Contender, Figures, Player, Seat } from './types.ts';

export type Request =
  | { call: 'prepare'; caseName: string; contender: string; shared: unknown; seat: Seat }
  | { call: 'play'; milliseconds: number; barrier: Int32Array }
  | { call: 'check'; tally: number };

/** One thread's part of a pass. Times are in seconds, on a clock that all threads share. */
export interface Lap {
  operations: number;
  start: number;
  end: number;
  tally: number;
  figures: Figures;
}

type Timing = Pick<Lap, 'operations' | 'start' | 'end'>;

/** The task function of a piscina worker that can play any of `cases`. */
export function serve(cases: Case[]): (request: Request) => Promise<Lap | undefined> {
  let player: Player | undefined;
  let time: (player: Player, milliseconds: number) => Timing | Promise<Timing> = play;
  return async (request) => {
    if (request.call === 'prepare') {
      const { workload, params, contenders, threads } = cases.find(({ name }) => name === request.caseName) as Case;
      const contender = contenders.find(({ name }) => name === request.contender) as Contender<unknown, unknown>;
      if (threads === 'solo') time = soloTimer();
      // The last structure must be garbage before a workload measures the heap.
      player = undefined;
      player = workload.prepare(contender.open(request.shared, params, request.seat), params, request.seat);
      // As the JVM does: the garbage of the set-up is not collected on anybody's time.
      collectGarbage();
      return undefined;
    }
    const current = player as Player;
    if (request.call === 'check') return void current.check?.(request.tally);
    current.reset?.();
    arrive(request.barrier);
    const timing = await time(current, request.milliseconds);
    return { ...timing, tally: current.tally?.() ?? 0, figures: current.figures?.() ?? {} };
  };
}

/** The start barrier: a word that counts the threads yet to come. */
function arrive(barrier: Int32Array): void {
  let missing = Atomics.sub(barrier, 0, 1) - 1;
  if (missing === 0) Atomics.notify(barrier, 0);
  for (; missing > 0; missing = Atomics.load(barrier, 0)) Atomics.wait(barrier, 0, missing);
}

const sharedClock = (): number => Number(process.hrtime.bigint()) / 1e9;

async function play(player: Player, milliseconds: number): Promise<Timing> {
  const start = sharedClock();
  const until = performance.now() + milliseconds;
  let operations = 0;
  do {
    const count = player.step();
    operations += typeof count === 'number' ? count : await count;
  } while (player.done ? !player.done() : performance.now() < until);
  player.stop?.();
  return { operations, start, end: sharedClock() };
}

const SOLO_SAMPLES = 3;

/** Has `benchmark` time the step, and reports its mean as a pass of one step. */
function soloTimer(): (player: Player, milliseconds: number) => Timing {
  // Loaded only here, because it takes longer to load than a thread takes to start.
  const Timer: typeof Benchmark = createRequire(import.meta.url)('benchmark');
  return (player, milliseconds) => {
    const operations = player.step() as number;
    // Bound, so that `benchmark` calls it and does not recompile its source away from its closure.
    const fn = player.step.bind(player);
    const timer = new Timer({ fn, minSamples: SOLO_SAMPLES, minTime: milliseconds / 1000 / SOLO_SAMPLES, maxTime: 0 });
    timer.run();
    if (timer.error) throw timer.error;
    return { operations, start: 0, end: timer.stats.mean };
  };
}
