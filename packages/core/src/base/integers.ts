/* For 32-bit integers on hot paths. V8 computes `Math.min` and `Math.max` in floating point unless it is told that. */

export function lower(a: number, b: number): number {
  return Math.min(a | 0, b | 0);
}

export function higher(a: number, b: number): number {
  return Math.max(a | 0, b | 0);
}
