/*
 * What a semaphore and a latch are made of.
 *
 *   COUNT    from 0 to MAX_COUNT. Every change takes effect at one CAS, so it is lock-free and never half done
 *   EVENTS   the event count that waiters sleep on
 *   WANTED   what a semaphore's waiters ask for (permit-events.ts)
 */
import { Attachment, checkInteger, createFixed, FIXED_START, type Memory } from '@latchless/core';

export const COUNT = FIXED_START;
export const EVENTS = FIXED_START + 1;
export const WANTED = FIXED_START + 2;
export const MAX_COUNT = 0x7fffffff;

/** The counter that `attach` passed as `initial`, or a new one. */
export function counterOf(kind: string, name: string, initial: unknown): Attachment {
  if (initial instanceof Attachment) return initial;
  const count = checkInteger(name, initial, 0, MAX_COUNT);
  const shared = createFixed(kind, 3);
  shared.memory.write(COUNT, count);
  return shared;
}

/** Takes `amount` off the count, and gives what is left. If that is negative, the count is unchanged. */
export function subtract(memory: Memory, amount: number): number {
  for (;;) {
    const count = memory.load(COUNT);
    if (count < amount || memory.cas(COUNT, count, count - amount)) return count - amount;
  }
}
