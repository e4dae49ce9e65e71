import { type Address, type Memory, NIL, Pin, type Region, type Shield } from '@latchless/core';
import { LENGTH, START_HIGH, START_LOW } from './layout.ts';

/** The segment that one instance last found at one end of the queue. Enter the shield with `segment` as its hazard. */
export class Cursor {
  segment: Address = NIL;
  length = 0;
  /** With the address, these tell the segment from every other that there has been. */
  startLow = 0;
  startHigh = 0;
  readonly pin: Pin;
  private readonly memory: Memory;
  private readonly root: number;

  constructor(region: Region, root: number) {
    this.pin = new Pin(region);
    this.memory = region.memory;
    this.root = root;
  }

  /** Protects, in hazard 0, the segment that the root points to now. True if it is not the one that was remembered. */
  follow(shield: Shield): boolean {
    const { memory } = this;
    const now = memory.load(this.root);
    const segment = now === this.segment ? this.segment : (shield.protect(0, this.root) as Address);
    const low = memory.read(segment + START_LOW);
    const high = memory.read(segment + START_HIGH);
    if (segment === this.segment && low === this.startLow && high === this.startHigh) return false;
    this.pin.holds = false;
    this.segment = segment;
    this.length = memory.read(segment + LENGTH);
    this.startLow = low;
    this.startHigh = high;
    return true;
  }
}
