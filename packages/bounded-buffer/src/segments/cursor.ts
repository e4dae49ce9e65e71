import { type Address, type Memory, NIL, type Region, Shield } from '@latchless/core';
import { LENGTH, START_HIGH, START_LOW } from './layout.ts';

/** The segment that one instance last found at one end of the queue, and the shield of its operations there. */
export abstract class Cursor {
  segment: Address = NIL;
  length = 0;
  /** The segment's START. It tells the segment from a later one at the same address. */
  startLow = 0;
  startHigh = 0;
  readonly shield: Shield;
  protected readonly memory: Memory;
  private readonly root: number;
  private readonly pins: boolean;

  constructor(region: Region, root: number, pins: boolean, trades: boolean) {
    this.shield = new Shield(region.memory, region.heap, trades);
    this.memory = region.memory;
    this.root = root;
    this.pins = pins;
  }

  /** Protects in hazard 0 the segment at this end now. The caller must have entered the shield with `segment`. */
  protect(): void {
    const { memory, shield } = this;
    const now = memory.load(this.root);
    const segment = now === this.segment ? this.segment : (shield.protect(0, this.root) as Address);
    const low = memory.read(segment + START_LOW);
    const high = memory.read(segment + START_HIGH);
    if (segment !== this.segment || low !== this.startLow || high !== this.startHigh) {
      // If the stack overflows before all the fields are set, NIL makes the next call set them again.
      this.segment = NIL;
      this.length = memory.read(segment + LENGTH);
      this.startLow = low;
      this.startHigh = high;
      this.enterSegment(segment);
      this.segment = segment;
    }
    if (this.pins) shield.pin();
  }

  /** Resets the subclass's fields for a newly protected segment. */
  protected abstract enterSegment(segment: Address): void;
}
