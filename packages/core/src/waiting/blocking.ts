/* Threads that may not block: a browser's main thread, and audio worklets. */
import { UnsupportedError } from '../base/errors.ts';
import { threadMayBlock } from '../memory/memory.ts';

let mayBlock: boolean | undefined;

/** `instead` says what to do on such a thread. */
export function cannotBlock(call: string, instead = `use ${call}Async`): UnsupportedError {
  return new UnsupportedError(
    `${call} can block, and this thread may not (a browser's main thread may not): ${instead}`,
  );
}

/**
 * Refuses a blocking call even when it would not have to wait, so that the mistake does not hide until it is contended.
 */
export function requireBlocking(call: string, instead?: string): void {
  mayBlock ??= threadMayBlock();
  if (!mayBlock) throw cannotBlock(call, instead);
}
