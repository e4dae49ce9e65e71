export {
  DoubleAccumulator,
  type DoubleAccumulatorHandle,
  LongAccumulator,
  type LongAccumulatorHandle,
} from './accumulators.ts';
export { AtomicMarkableReference, type AtomicMarkableReferenceHandle } from './atomic-markable-reference.ts';
export { AtomicReference, type AtomicReferenceHandle } from './atomic-reference.ts';
export { AtomicReferenceArray, type AtomicReferenceArrayHandle } from './atomic-reference-array.ts';
export { AtomicStampedReference, type AtomicStampedReferenceHandle } from './atomic-stamped-reference.ts';
export { type AtomicField, AtomicStruct, type AtomicStructHandle } from './atomic-struct.ts';
export { DoubleAdder, type DoubleAdderHandle } from './double-adder.ts';
export { LongAdder, type LongAdderHandle } from './long-adder.ts';
export type { AtomicReferenceOptions } from './open-reference.ts';
export * from './scalar-arrays.ts';
export * from './scalars.ts';
