/* Loops over typed arrays that allocate nothing. */

/** From here on `set`, which copies whole arrays only, beats a loop. */
const SHORTEST_SET = 32;

type Ints = Int32Array | Uint32Array;

/** Unrolled, because the engine checks both arrays again in every turn of a loop. */
export function copyInts(source: Ints, from: number, target: Ints, to: number, count: number): void {
  if (count >= SHORTEST_SET && count === source.length) {
    target.set(source, to);
    return;
  }
  const end = from + count;
  let i = from | 0;
  let j = to | 0;
  for (; i + 8 <= end; i = (i + 8) | 0, j = (j + 8) | 0) {
    target[j] = source[i] as number;
    target[(j + 1) | 0] = source[(i + 1) | 0] as number;
    target[(j + 2) | 0] = source[(i + 2) | 0] as number;
    target[(j + 3) | 0] = source[(i + 3) | 0] as number;
    target[(j + 4) | 0] = source[(i + 4) | 0] as number;
    target[(j + 5) | 0] = source[(i + 5) | 0] as number;
    target[(j + 6) | 0] = source[(i + 6) | 0] as number;
    target[(j + 7) | 0] = source[(i + 7) | 0] as number;
  }
  while (i < end) target[j++] = source[i++] as number;
}
