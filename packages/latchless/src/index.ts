export * from '@latchless/atomics';
export * from '@latchless/barrier';
export * from '@latchless/bounded-buffer';
export * from '@latchless/broadcast';
export * from '@latchless/cache';
export * from '@latchless/copy-on-write';
export {
  type AsyncWaitOptions,
  type Codec,
  codecs,
  type Handle,
  type MemoryStats,
  OutOfMemoryError,
  type WaitOptions,
} from '@latchless/core';
export type { Codecs, CodecType, CustomCodec, OptionalCodec } from '@latchless/core/encoding';
export {
  BrokenBarrierError,
  ClosedError,
  type ErrorCode,
  errorCode,
  InvalidHandleError,
  LaggedError,
  LatchlessError,
  LockError,
  TimeoutError,
  UnsupportedError,
  WorkerDiedError,
} from '@latchless/core/errors';
export type { SetLike } from '@latchless/core/keyed';
export * from '@latchless/executor';
export * from '@latchless/hash-map';
export * from '@latchless/keyed-mutex';
export * from '@latchless/linked-list';
export * from '@latchless/locks';
export * from '@latchless/sorted-map';
export * from '@latchless/stack';
export * from '@latchless/take-any';
export * from '@latchless/work-queue';
export { type AttachOptions, attach } from './attach.ts';
export { type Shared, share } from './share.ts';
