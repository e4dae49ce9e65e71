import { Exclusive } from './exclusive.ts';
import { Hold } from './guard.ts';
import { HOLDS, STATE } from './layout.ts';
import { isHoldOf } from './state.ts';

/** A mutex that counts its owner's further holds. */
export class Reentrant extends Exclusive {
  override readonly reentrant = true;
  override readonly instead = 'use a Mutex and its lockAsync';

  holdCount(): number {
    return isHoldOf(this.me, this.memory.load(STATE)) ? this.memory.read(HOLDS) + 1 : 0;
  }

  override suspend(): number {
    const nested = this.memory.read(HOLDS);
    this.restore(0);
    super.suspend();
    return nested;
  }

  override restore(nested: number): void {
    this.memory.write(HOLDS, nested);
  }

  override fastPath(): Hold | undefined {
    const hold = new Hold(this, STATE, 0);
    const word = this.memory.compareExchange(STATE, 0, this.me);
    return word === 0 || this.#nest(word) ? hold : undefined;
  }

  #nest(word: number): boolean {
    if (!isHoldOf(this.me, word)) return false;
    this.memory.write(HOLDS, this.memory.read(HOLDS) + 1);
    return true;
  }
}
