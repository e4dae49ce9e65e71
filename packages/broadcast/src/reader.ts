/*
 * One subscription's way through a ring (ring.ts). Its position is private, so no other thread knows that it exists.
 *
 * By B2, the slot of its position holds an earlier message if there is nothing new, that very message, or a later one
 * if it has fallen behind. A poll takes effect at the load of that slot; in the last case, at the load that finds the
 * end, where the oldest kept message lies. It is lock-free.
 */
import type { Encoded } from '@latchless/core';
import { LaggedError } from '@latchless/core/errors';
import type { Feed, WaitWord } from '@latchless/core/waiting';
import { CLOSED, type Ring } from './ring.ts';

export class Reader implements Feed {
  readonly ring: Ring;
  readonly notEmpty: WaitWord;
  exhausted = false;
  /** The number of the next message to give. It is never past the end. */
  position: number;
  private readonly skips: boolean;

  constructor(ring: Ring, replay: number, skips: boolean) {
    this.ring = ring;
    this.notEmpty = ring.sleepers.newWord();
    this.position = ring.positionOf(replay);
    this.skips = skips;
  }

  /** Throws `LaggedError`, having moved to the oldest kept message, if it has fallen behind and does not skip. */
  poll(): Encoded | undefined {
    const { ring, position } = this;
    let number: number;
    const shield = ring.region.enter();
    try {
      let word = ring.protect(shield, position);
      number = ring.numberIn(word);
      if (number < position) {
        this.exhausted = (word & CLOSED) !== 0;
        return undefined;
      }
      if (number > position) {
        word = ring.seekEnd(shield);
        number = ring.numberIn(word);
      }
      if (number === position || this.skips) {
        const encoded = ring.valueIn(word);
        this.position = number + 1;
        return encoded;
      }
    } finally {
      shield.inUse = false;
      shield.exit();
    }
    const error = lagged(number - position, ring.capacity);
    this.position = number;
    throw error;
  }

  /** The messages that it has not had, whether or not they are still kept. */
  size(): number {
    return this.ring.positionOf(0) - this.position;
  }

  isClosed(): boolean {
    return this.ring.isClosed();
  }
}

function lagged(missed: number, capacity: number): LaggedError {
  return new LaggedError(
    `The subscription fell behind and missed ${missed} message${missed === 1 ? '' : 's'}, since the broadcast keeps ` +
      `only the last ${capacity}. It goes on from the oldest of those; raise capacity, or subscribe with skip`,
    missed,
  );
}
