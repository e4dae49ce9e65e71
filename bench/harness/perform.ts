/* The side of an entry that runs in each of its threads, in Node or in a browser. */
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

export type Timing = Pick<Lap, 'operations' | 'start' | 'end'>;

type Timer = (player: Player, milliseconds: number) => Timing | Promise<Timing>;

export interface Host {
  /** In seconds, and the same in all threads. */
  clock(): number;
  collectGarbage?(): void;
  soloTimer?(): Timer;
}

export type Performer = (request: Request) => Promise<Lap | undefined>;

/** Answers the requests for one thread, which can play any of `cases`. */
export function perform(cases: Case[], host: Host): Performer {
  let player: Player | undefined;
  let time: Timer = (timed, milliseconds) => play(timed, milliseconds, host.clock);
  return async (request) => {
    if (request.call === 'prepare') {
      const { workload, params, contenders, threads } = cases.find(({ name }) => name === request.caseName) as Case;
      const contender = contenders.find(({ name }) => name === request.contender) as Contender<unknown, unknown>;
      if (threads === 'solo') time = host.soloTimer?.() ?? time;
      // The last structure must be garbage before a workload measures the heap.
      player = undefined;
      player = workload.prepare(contender.open(request.shared, params, request.seat), params, request.seat);
      // As the JVM does: the garbage of the set-up is not collected on anybody's time.
      host.collectGarbage?.();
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

async function play(player: Player, milliseconds: number, sharedClock: () => number): Promise<Timing> {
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
