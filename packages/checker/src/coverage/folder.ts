/* What the coverage command and the tests that it starts leave for each other, in the folder that `LATCHLESS_COVERAGE` names. */
import { join } from 'node:path';

/** The global in which instrumented code counts. */
export const COUNTERS = '__latchlessCoverage';

/** How often each arm of each branch was taken, and each function called, in one version of one file. */
export interface Hits {
  hash: string;
  b: Record<string, number[]>;
  f: Record<string, number>;
}

/** Where the instrumented source of a file lies. Both this and `test` below are relative to the checkout. */
export function instrumentedPath(folder: string, file: string): string {
  return join(folder, 'source', encodeURIComponent(file));
}

/** Where a test file leaves its `Hits`, by source file. */
export function hitsPath(folder: string, test: string): string {
  return join(folder, 'hits', encodeURIComponent(test));
}
