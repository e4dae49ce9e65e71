/* `@latchless/core/errors`: the public errors, but for `OutOfMemoryError`, which is in the main entry. */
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
} from './base/errors.ts';
