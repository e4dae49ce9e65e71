/* The layers, from the bottom up: base, memory, heap, reclamation, values, codecs, waiting, structure, keyed. */
export * from './base/index.ts';
export * from './codecs/index.ts';
export * from './heap/index.ts';
export * from './keyed/index.ts';
export * from './memory/index.ts';
export * from './reclamation/index.ts';
export * from './structure/index.ts';
export * from './values/index.ts';
export * from './waiting/index.ts';
