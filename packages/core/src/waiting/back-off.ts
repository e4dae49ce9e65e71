import { basicTuning } from '../base/tuning.ts';

/** The longest pause is a microsecond or two. */
const MAX_DOUBLINGS = 6;

/** Keeps the compiler from dropping the loop. */
const sink: Int32Array = /* @__PURE__ */ new Int32Array(1);

/** Stays off shared memory for a moment, which doubles with each `round` from 0. Never sleeps. */
export function backOff(round: number): void {
  let bits = sink[0] as number;
  for (let turns = basicTuning.backOffTurns << Math.min(round, MAX_DOUBLINGS); turns > 0; turns--)
    bits = Math.imul(bits, bits) ^ turns;
  sink[0] = bits;
}
