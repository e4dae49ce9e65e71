export type ViolationKind =
  | 'not linearizable'
  | 'data race'
  | 'use after free'
  | 'bad free'
  | 'overlapping allocation'
  | 'out of bounds'
  | 'deadlock'
  | 'lost wake-up'
  | 'livelock'
  | 'invariant'
  | 'memory growth';

/** A fault found in the code under test. Any other error is a fault in the test or the checker. */
export class Violation extends Error {
  override readonly name = 'Violation';
  readonly kind: ViolationKind;
  readonly detail: string;

  constructor(kind: ViolationKind, detail: string) {
    super(`${kind}: ${detail}`);
    this.kind = kind;
    this.detail = detail;
  }

  /** The same violation with a further paragraph. */
  with(paragraph: string): Violation {
    return new Violation(this.kind, `${this.detail}\n\n${paragraph}`);
  }
}

/** Whether `error` comes from code that would not have passed the compiler, such as a mistyped fault. */
export function isCodingError(error: unknown): boolean {
  if (error instanceof ReferenceError) return true;
  return error instanceof TypeError && /is not a (function|constructor)/.test(error.message);
}

/** Runs a subject's own check, whose errors are findings. */
export function judged(kind: ViolationKind, check: () => void): void {
  try {
    check();
  } catch (error) {
    if (!(error instanceof Error) || error instanceof Violation || isCodingError(error)) throw error;
    throw new Violation(kind, error.message);
  }
}
