import { type Address, type Encoded, NIL } from '@latchless/core';
import { PAST } from './deadlines.ts';

/** A thread's private record of one of its leases. The item itself stays in the queue. */
export class Ticket {
  /** It is `'in doubt'` while the lease is being ended, and stays so if a stack overflow interrupts that. */
  status: 'blank' | 'held' | 'in doubt' | 'ended' = 'blank';
  node: Address = NIL;
  position = 0;
  turn = 0;
  attempt = 0;
  deadline: number = PAST;
  /** A copy of the item, until it is decoded. */
  encoded: Encoded = null;
}
