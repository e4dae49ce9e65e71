/* `@latchless/core/keyed`: what maps and sets have in common, and the guard on update functions. */
export { checkIterable, checkPair } from './keyed/batch.ts';
export { type Countable, KeyedMap } from './keyed/keyed-map.ts';
export { ADD, ALWAYS, BLIND, IF_ABSENT, type KeyedStore, type Mode, permits } from './keyed/store.ts';
export { checkDelta, sum } from './keyed/sum.ts';
export { updateKey } from './keyed/update.ts';
export { isUpdating, refuseReentry, whileUpdating } from './structure/reentry.ts';
export { type SetLike, SetStructure } from './structure/set-structure.ts';
export { KeyBuffer } from './values/key-buffer.ts';
