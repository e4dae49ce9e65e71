export { Pin } from './pin.ts';
export { forgetShields } from './pins.ts';
export { type MemoryStats, Region } from './region.ts';
export { regionFull, Shield } from './shield.ts';
