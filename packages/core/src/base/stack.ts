/** V8 wants 40 KiB free to compile a function on its first call, and the calls that lead there take a few more. */
const WORDS = 6144;

let padding: undefined[] | undefined;

/**
 * Overflows the stack now if the caller, or its `finally`, could do so later with its work half done. It takes some
 * microseconds, so it is for calls that are about to wait.
 */
export function requireStack(): void {
  padding ??= Array(WORDS);
  Reflect.apply(Boolean, undefined, padding);
}
