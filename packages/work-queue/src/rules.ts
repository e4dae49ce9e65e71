import { randomWord } from '@latchless/core/internals';

/** The options that every thread follows. */
export interface Rules {
  readonly maxAttempts: number;
  readonly leaseTime: number;
  readonly retryDelay: number;
  readonly maxRetryDelay: number;
}

/** The milliseconds for which an item waits after `attempt` has failed. The jitter spreads items that failed together. */
export function delayAfter({ retryDelay, maxRetryDelay }: Rules, attempt: number): number {
  if (retryDelay === 0) return 0;
  const longest = Math.min(retryDelay * 2 ** (attempt - 1), maxRetryDelay, Number.MAX_VALUE);
  return longest * (0.75 + randomWord() / 2 ** 33);
}
