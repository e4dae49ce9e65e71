/* `@latchless/core/errors`: the public errors, but for `OutOfMemoryError`, which is in the main entry. */
export {
  BrokenBarrierError,
  ClosedError,
  type ErrorCode,
  errorCode,
  InvalidHandleError,
  LatchlessError,
  LockError,
  TimeoutError,
  UnsupportedError,
} from './base/errors.ts';
