/* Learning what a long array holds without `Object.keys`, which makes a string of every index. */
import { builtin } from '../base/builtin.ts';

/** Listing the keys of a shorter array is quicker than asking the runtime. */
const SHORTEST = 256;
/** Counting gives up at this many holes, and as many more for each item so far. */
const FIRST_HOLES = 4096;
const HOLES_PER_ITEM = 16;

/** An array with no item shown, and no property after them. */
const ONLY_ITEMS = /^[^[]*\[\s*\.\.\. \d+ more items\s*\]$/;
const NO_ITEMS = {
  maxArrayLength: 0,
  depth: 0,
  colors: false,
  customInspect: false,
  getters: false,
  showHidden: false,
};

/**
 * Whether the array is long, and known to have no enumerable property but its items. The language cannot list the
 * others alone, but `util.inspect` does. Where it is missing or prints anything else, the caller has to list the keys.
 */
export function hasOnlyItems(array: readonly unknown[]): boolean {
  if (array.length < SHORTEST) return false;
  const util = builtin('node:util');
  return util !== undefined && !util.types.isProxy(array) && ONLY_ITEMS.test(util.inspect(array, NO_ITEMS));
}

/**
 * How many items are not holes, up to one more than `most`. Gives -1 if so few are that their keys are the quicker way.
 * Calls no getter.
 */
export function countItems(array: readonly unknown[], most: number): number {
  const { length } = array;
  let count = 0;
  for (let i = 0; i < length && count <= most; i++) {
    if (i in array) count++;
    else if (i - count > FIRST_HOLES + HOLES_PER_ITEM * count) return -1;
  }
  return count;
}
