/** An operation's name followed by its arguments. */
export type Invocation = readonly [op: string, ...args: unknown[]];

/** One call by one thread. Times only give an order, and no two in a history are equal. */
export interface Call {
  readonly thread: number;
  readonly op: string;
  // biome-ignore lint/suspicious/noExplicitAny: each model knows the arguments of its own operations.
  readonly args: readonly any[];
  readonly start: number;
  /** `Infinity` if the call never returned. It may then take effect at any later time, or never. */
  end: number;
  result?: unknown;
  /** The `code`, or else the `name`, of the error that the call threw. */
  throws?: string;
  message?: string;
  /** A simulated stack overflow threw it out. It counts as a call that never returned. */
  overflowed?: boolean;
}

export type History = readonly Call[];

export function isPending(call: Call): boolean {
  return call.end === Infinity;
}

export function overlap(a: Call, b: Call): boolean {
  return a !== b && a.start < b.end && b.start < a.end;
}

/** Notes on `call` that it threw `error`. */
export function noteError(call: Call, error: unknown): void {
  const { code, name, message } = Object(error) as Partial<Error> & { code?: unknown };
  call.throws = String(code ?? name ?? error);
  call.message = message;
}
