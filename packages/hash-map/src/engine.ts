/* The map below its public classes, for structures that are built on it. */
export { HashCursor, scanRange } from './cursor.ts';
export { permute, unpermute } from './hash.ts';
export { keyInHand, PackedKey } from './key.ts';
export * from './layout.ts';
export { Lookup } from './lookup.ts';
export { migrate } from './migration.ts';
export { leastReserve, trimReserve } from './placement.ts';
export { Resizer } from './resizer.ts';
export { Store } from './store.ts';
export * from './table.ts';
