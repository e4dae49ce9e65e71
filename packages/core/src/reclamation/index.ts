export { Pin } from './pin.ts';
export { type MemoryStats, Region } from './region.ts';
export { regionFull, Shield } from './shield.ts';
