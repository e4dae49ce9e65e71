export { forgetShields, holdings } from './holdings.ts';
export { MOST_REPLACED, WITH_CHAIN, WITH_PARTS } from './journal.ts';
export { type MemoryStats, Region } from './region.ts';
export { regionFull, Shield } from './shield.ts';
