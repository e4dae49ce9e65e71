import { createRequire } from 'node:module';
import type Benchmark from 'benchmark';
import { collectGarbage } from './collect.ts';
import { type Performer, perform, type Timing } from './perform.ts';
import type { Case, Player } from './types.ts';

/** The task function of a piscina worker that can play any of `cases`. */
export function serve(cases: Case[]): Performer {
  return perform(cases, { clock: () => Number(process.hrtime.bigint()) / 1e9, collectGarbage, soloTimer });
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
