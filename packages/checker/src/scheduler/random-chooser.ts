import { seededRandom } from '../../../../test/support/random.ts';
import { type Chooser, type Plan, threadsIn } from './plan.ts';

/** The mean steps between preemptions. Some faults need many switches close together, others one long pause. */
const STRIDES = [3, 8, 20, 50, 120];

/** Makes one random schedule, and notes it as a plan. */
export class RandomChooser implements Chooser {
  readonly plan: { switches: Plan['switches'][number][]; stop?: number } = { switches: [] };
  private readonly random: (bound: number) => number;
  private readonly stride: number;
  private readonly stoppable: readonly number[];
  private readonly stopFrom: number;
  private last = -1;

  /** One of `stoppable` is stopped, at about a random one of the `steps` that a run is expected to take. */
  constructor(seed: number, stoppable: readonly number[], steps: number) {
    this.random = seededRandom(seed);
    this.stride = STRIDES[this.random(STRIDES.length)] as number;
    this.stoppable = stoppable;
    this.stopFrom = this.random(steps);
  }

  stops(index: number, thread: number): boolean {
    if (this.plan.stop !== undefined || index < this.stopFrom || !this.stoppable.includes(thread)) return false;
    this.plan.stop = index;
    return true;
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
