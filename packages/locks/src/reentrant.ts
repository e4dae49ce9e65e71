import { Exclusive } from './exclusive.ts';
import { Hold } from './guard.ts';
import { DIED, HOLDS, STATE } from './layout.ts';
import { isHoldOf, type Manner } from './state.ts';

/** A mutex that counts its owner's holds. Each new owner starts the count afresh, so a dead one's does no harm. */
export class Reentrant extends Exclusive {
  override readonly reentrant = true;
  protected override instead = 'use a Mutex and its lockAsync';

  holdCount(): number {
    return isHoldOf(this.me, this.memory.load(STATE)) ? this.memory.read(HOLDS) : 0;
  }

  override release(): void {
    const holds = this.memory.read(HOLDS);
    if (holds === 1) super.release();
    else this.memory.write(HOLDS, holds - 1);
  }

  override suspend(): number {
    const holds = this.memory.read(HOLDS);
    super.suspend();
    return holds;
  }

  override restore(holds: number): void {
    this.memory.write(HOLDS, holds);
  }

  override quick(): Hold | undefined {
    const word = this.memory.compareExchange(STATE, 0, this.me);
    if (word !== 0 && !isHoldOf(this.me, word)) return undefined;
    this.memory.write(HOLDS, word === 0 ? 1 : this.memory.read(HOLDS) + 1);
    return new Hold(this, (word & DIED) !== 0, 0);
  }

  protected override attempt(manner: Manner): Hold | undefined {
    const hold = super.attempt(manner);
    if (hold !== undefined) this.memory.write(HOLDS, 1);
    return hold;
  }
}
