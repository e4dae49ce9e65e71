export { type Countable, KeyedMap } from './keyed-map.ts';
export * from './store.ts';
export { checkDelta, sum } from './sum.ts';
export { updateKey } from './update.ts';
