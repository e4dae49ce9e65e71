export { BoundedBuffer, type BoundedBufferHandle } from './bounded-buffer.ts';
export type { BufferOptions } from './open.ts';
export { SpscBuffer, type SpscBufferHandle } from './spsc-buffer.ts';
