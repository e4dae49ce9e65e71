/** The `code` of a {@link LatchlessError}. */
export type ErrorCode =
  | 'ERR_OUT_OF_MEMORY'
  | 'ERR_INVALID_HANDLE'
  | 'ERR_TIMEOUT'
  | 'ERR_CLOSED'
  | 'ERR_LOCK'
  | 'ERR_UNSUPPORTED'
  | 'ERR_BROKEN_BARRIER'
  | 'ERR_WORKER_DIED'
  | 'ERR_LAGGED';

/** The base of every error of this library, apart from the `TypeError` and `RangeError` of a wrong argument. */
export class LatchlessError extends Error {
  /** The name of the class. */
  override readonly name: string = 'LatchlessError';
  /** What went wrong. It also ends the message, where {@link errorCode} finds it after a trip between threads. */
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(`${message} [${code}]`, options);
    this.code = code;
  }
}

/** A structure has reached its `maxBytes`. It is unchanged; reads and deletes still work. */
export class OutOfMemoryError extends LatchlessError {
  /** The name of the class. */
  override readonly name: string = 'OutOfMemoryError';

  constructor(message: string, options?: ErrorOptions) {
    super('ERR_OUT_OF_MEMORY', message, options);
  }
}

/** `attach` was given something other than a handle of its own class and layout version. */
export class InvalidHandleError extends LatchlessError {
  /** The name of the class. */
  override readonly name: string = 'InvalidHandleError';

  constructor(message: string) {
    super('ERR_INVALID_HANDLE', message);
  }
}

/** A wait ran out of time, and the call had no effect. */
export class TimeoutError extends LatchlessError {
  /** The name of the class. */
  override readonly name: string = 'TimeoutError';

  constructor(message: string) {
    super('ERR_TIMEOUT', message);
  }
}

/** A put into a closed buffer, or a take from a closed and empty one. */
export class ClosedError extends LatchlessError {
  /** The name of the class. */
  override readonly name: string = 'ClosedError';

  constructor(message: string) {
    super('ERR_CLOSED', message);
  }
}

/** A lock was misused: a guard unlocked twice, or a blocking call that could only deadlock its own thread. */
export class LockError extends LatchlessError {
  /** The name of the class. */
  override readonly name: string = 'LockError';

  constructor(message: string) {
    super('ERR_LOCK', message);
  }
}

/** A wait at a barrier that was aborted, or one of whose parties has exited. */
export class BrokenBarrierError extends LatchlessError {
  /** The name of the class. */
  override readonly name: string = 'BrokenBarrierError';

  constructor(message: string) {
    super('ERR_BROKEN_BARRIER', message);
  }
}

/** A task has no result, because each worker that ran it died or overran its `leaseTime`. */
export class WorkerDiedError extends LatchlessError {
  /** The name of the class. */
  override readonly name: string = 'WorkerDiedError';

  constructor(message: string, options?: ErrorOptions) {
    super('ERR_WORKER_DIED', message, options);
  }
}

/** A subscription fell behind, and messages were overwritten before it read them. It goes on from the oldest kept. */
export class LaggedError extends LatchlessError {
  /** The name of the class. */
  override readonly name: string = 'LaggedError';
  /** How many messages the subscription will never see. */
  readonly missed: number;

  constructor(message: string, missed: number) {
    super('ERR_LAGGED', message);
    this.missed = missed;
  }
}

/** The runtime cannot do this: it has no `SharedArrayBuffer`, or this thread may not block. */
export class UnsupportedError extends LatchlessError {
  /** The name of the class. */
  override readonly name: string = 'UnsupportedError';

  constructor(message: string, options?: ErrorOptions) {
    super('ERR_UNSUPPORTED', message, options);
  }
}

/** The code of one of this library's errors, even if it lost its class and `code` on the way from another thread. */
export function errorCode(error: unknown): ErrorCode | undefined {
  const { code, message } = Object(error) as { code?: unknown; message?: unknown };
  const pattern =
    /\[(ERR_(?:OUT_OF_MEMORY|INVALID_HANDLE|TIMEOUT|CLOSED|LOCK|UNSUPPORTED|BROKEN_BARRIER|WORKER_DIED|LAGGED))\]/;
  const match = typeof code === 'string' ? pattern.exec(`[${code}]`) : null;
  return (match ?? (typeof message === 'string' ? pattern.exec(message) : null))?.[1] as ErrorCode | undefined;
}
