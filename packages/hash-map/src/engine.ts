/* The map below its public classes, for structures that are built on it. */
export { walk } from './cursor.ts';
export * from './layout.ts';
export { Lookup } from './lookup.ts';
export { Store } from './store.ts';
export * from './table.ts';
