/*
 * The usual write of a count or of a set's member: the value fits inline, and the key is new or has an entry to itself.
 *
 * It takes the same steps as the general write in store.ts, in one function. A short job is over before V8 has optimized
 * its way through the general one, and counting words takes a fifth longer without this.
 */

import type { Coder } from '@latchless/core';
import { type Address, type Encoded, inlineWord, NIL, type Shield } from '@latchless/core';
import { INLINE, inlineValue } from '@latchless/core/encoding';
import { ADD, BLIND, IF_ABSENT, type Mode, sum } from '@latchless/core/keyed';
import type { CurrentTable, Resizer } from '@latchless/table';
import { FROZEN, isLive, type PackedKey, STATE, STATE_HAZARD, UNUSED } from '@latchless/table';
import { CELL, COLLISIONS, KEY, PAIR, SEALED } from './layout.ts';

/** What `writeInline` gives when it has changed nothing, and the general write must be made. */
export const NOT_WRITTEN: unique symbol = /* @__PURE__ */ Symbol('not written');

/** What it needs of a map whose keys are not direct. */
interface Target {
  readonly table: CurrentTable;
  readonly resizer: Resizer;
  readonly values: Coder;
}

/** Whether it is worth a try. `operand` is the value or, for `ADD`, what to add. */
export function mayBeInline(operand: Encoded | undefined, mode: Mode): operand is number | boolean {
  const isSmall = typeof operand === 'number' ? (operand | 0) === operand : typeof operand === 'boolean';
  return isSmall && (mode === ADD || mode === BLIND || mode === IF_ABSENT);
}

/** As `Store.writeHashed`, under the caller's shield. After `NOT_WRITTEN` that may have an unpublished block. */
export function writeInline(
  { table, resizer, values }: Target,
  shield: Shield,
  hash: number,
  key: PackedKey,
  operand: number | boolean,
  mode: Mode,
): Encoded | undefined | typeof NOT_WRITTEN {
  const slot = table.probe(hash);
  const { memory, state } = table;
  const isNew = state === UNUSED && slot < 0;
  let old = UNUSED;
  if (!isNew) {
    if (!isLive(state) || state & (PAIR | COLLISIONS | FROZEN)) return NOT_WRITTEN;
    if (!table.protect(STATE_HAZARD, state as Address, slot, state) || !key.isAt(memory, state + KEY))
      return NOT_WRITTEN;
    old = memory.load(state + CELL);
    if ((old & (INLINE | SEALED)) !== INLINE) return NOT_WRITTEN;
    if (mode === IF_ABSENT) return inlineValue(old);
  }
  const next = mode === ADD ? sum(values, isNew ? undefined : inlineValue(old), operand as number) : operand;
  const word = inlineWord(next);
  if (word === 0) return NOT_WRITTEN;
  if (!isNew) return memory.cas(state + CELL, old, word) ? mode === BLIND || next : NOT_WRITTEN;
  if (resizer.admit(shield, hash, slot) === 'look-again') return NOT_WRITTEN;
  const entry = key.allocate(shield, KEY);
  memory.write(entry + CELL, word);
  if (!table.claim(-slot, hash) || !shield.publish(STATE - slot, UNUSED, entry, NIL, 1)) return NOT_WRITTEN;
  return mode === ADD ? next : undefined;
}
