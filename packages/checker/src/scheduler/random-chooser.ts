import { seededRandom } from '../../../../test/support/random.ts';
import { type Chooser, type OverflowForm, type Plan, threadsIn } from './plan.ts';

/** The mean steps between preemptions. Some faults need many switches close together, others one long pause. */
const STRIDES = [3, 8, 20, 50, 120];

/** What goes wrong in a random run, and about how long the run is expected to be. */
export interface Mishaps {
  readonly stoppable: readonly number[];
  readonly deaths: number;
  readonly steps: number;
  /** The places at which the stack may overflow. 0 for no overflow. */
  readonly places: number;
}

/** Makes one random schedule, and notes it as a plan. */
export class RandomChooser implements Chooser {
  readonly plan: { switches: Plan['switches'][number][]; stops: number[]; overflow: Plan['overflow'] };
  private readonly random: (bound: number) => number;
  private readonly stride: number;
  private readonly mishaps: Mishaps;
  private readonly overflowAt: number;
  private stopFrom: number;
  private last = -1;

  constructor(seed: number, mishaps: Mishaps) {
    this.plan = { switches: [], stops: [], overflow: undefined };
    this.random = seededRandom(seed);
    this.stride = STRIDES[this.random(STRIDES.length)] as number;
    this.mishaps = mishaps;
    this.stopFrom = this.random(mishaps.steps);
    this.overflowAt = mishaps.places > 0 ? this.random(mishaps.places) : -1;
  }

  stops(index: number, thread: number): boolean {
    const { stoppable, deaths, steps } = this.mishaps;
    if (index < this.stopFrom || this.plan.stops.length === deaths || !stoppable.includes(thread)) return false;
    this.plan.stops.push(index);
    this.stopFrom = index + 1 + this.random(Math.max(steps - index, this.stride));
    return true;
  }

  overflows(place: number): OverflowForm | undefined {
    if (place !== this.overflowAt) return undefined;
    this.plan.overflow = [place, this.random(2) === 0 ? 'once' : 'lasting'];
    return this.plan.overflow[1];
  }

  choose(index: number, usual: number, others: number): number {
    const free = usual !== this.last;
    this.last = usual;
    if (others !== 0 && (free || this.random(this.stride) === 0)) {
      const choices = threadsIn(free ? others | (1 << usual) : others);
      this.last = choices[this.random(choices.length)] as number;
      if (this.last !== usual) this.plan.switches.push([index, this.last]);
    }
    return this.last;
  }
}
