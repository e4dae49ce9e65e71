import { type Address, type Encoded, NIL } from '@latchless/core';
import { PAST } from './deadlines.ts';

const ALWAYS = (): boolean => true;

/** A thread's private record of one of its leases. The item itself stays in the queue. */
export class Ticket {
  /**
   * It is `'in doubt'` while the lease is being ended or extended, and stays so if a stack overflow interrupts that.
   * `'held back'` is no lease: the oldest item was a suspect, and not admitted.
   */
  status: 'blank' | 'held back' | 'held' | 'in doubt' | 'ended' = 'blank';
  node: Address = NIL;
  position = 0;
  turn = 0;
  attempt = 0;
  deadline: number = PAST;
  /** A copy of the item, until it is decoded. */
  encoded: Encoded = null;
  /** Called under a shield. */
  readonly admitsSuspect: () => boolean;

  constructor(admitsSuspect: () => boolean = ALWAYS) {
    this.admitsSuspect = admitsSuspect;
  }
}
