/* What the checker bundles beside a subject to see that a run has left nothing in hand. */
// biome-ignore-all lint/style/noRestrictedImports: the layout of a record is no part of core's interface.
import { Memory } from '@latchless/core';
import { FIRST_RECORD } from '../../packages/core/src/memory/layout.ts';
import { CLAIM, HELD, OUTCOME, RUN, recordAfter, UNPUBLISHED } from '../../packages/core/src/reclamation/records.ts';

export { tidyThread as tidy } from '@latchless/core/testing';

/** Throws if a hazard record of the region is held, or has something in its journal. */
export function audit(buffer: SharedArrayBuffer): void {
  const memory = new Memory(buffer);
  for (let record = FIRST_RECORD; record !== 0; record = recordAfter(memory, record)) {
    if (memory.load(record + CLAIM) & HELD) throw new Error(`the hazard record at ${record} is still held`);
    for (const [name, at] of Object.entries({ UNPUBLISHED, RUN, OUTCOME })) {
      if (memory.read(record + at) !== 0)
        throw new Error(`the free hazard record at ${record} has ${name} in its journal`);
    }
  }
}
