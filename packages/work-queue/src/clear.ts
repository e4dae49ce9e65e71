/*
 * Dropping the items that no thread holds. Each is dropped by one CAS, which any thread follows up, so a death leaves
 * some dropped and the rest as they were. The places are emptied in the order in which an item passes through them, so
 * none that is there throughout is missed.
 */
import type { Shield } from '@latchless/core';
import { claim, DROPPED } from './node.ts';
import type { Parts } from './parts.ts';
import { isPostponed } from './state.ts';
import type { Visitor } from './taken-part.ts';

/** Gives their number. */
export function clear(shield: Shield, parts: Parts): number {
  const { untakenPart, takenPart, postponed, schedule, taker, signals } = parts;
  const walk = (visit?: Visitor): unknown => takenPart.walk(shield, untakenPart.cursorPosition(shield), visit);
  let dropped = 0;
  walk((node, state) => {
    if (isPostponed(state) && postponed.drop(shield, node, state)) dropped++;
  });
  dropped += schedule.dropAll(shield);
  walk((node, state) => {
    if (!isPostponed(state) && claim(shield.memory, node, state, DROPPED)) dropped++;
  });
  dropped += taker.dropUntaken(shield, untakenPart.tailPosition(shield));
  walk();
  signals.finished(shield);
  return dropped;
}
