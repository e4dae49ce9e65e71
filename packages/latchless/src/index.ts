export * from '@latchless/atomics';
export * from '@latchless/barrier';
export * from '@latchless/bounded-buffer';
export * from '@latchless/cache';
export * from '@latchless/copy-on-write';
export {
  type AsyncWaitOptions,
  BrokenBarrierError,
  ClosedError,
  type Codec,
  type Codecs,
  type CodecType,
  type CustomCodec,
  codecs,
  type ErrorCode,
  errorCode,
  type Handle,
  InvalidHandleError,
  LatchlessError,
  LockError,
  type MemoryStats,
  type OptionalCodec,
  OutOfMemoryError,
  type SetLike,
  TimeoutError,
  UnsupportedError,
  type WaitOptions,
} from '@latchless/core';
export * from '@latchless/hash-map';
export * from '@latchless/linked-list';
export * from '@latchless/locks';
export * from '@latchless/sorted-map';
export * from '@latchless/stack';
export * from '@latchless/work-queue';
export { type AttachOptions, attach } from './attach.ts';
export { type Shared, share } from './share.ts';
