/* What the checker bundles beside a subject to see that a run has left nothing in hand. */
// biome-ignore-all lint/style/noRestrictedImports: the layout of a slot is no part of core's interface.
import { Memory } from '@latchless/core';
import { FIRST_SLOT } from '../../packages/core/src/memory/layout.ts';
import { recoverShields, releasePins } from '../../packages/core/src/reclamation/holdings.ts';
import { CLAIM, HELD, OUTCOME, RUN, slotAfter, UNPUBLISHED } from '../../packages/core/src/reclamation/slots.ts';

/** What this thread's next microtask would do. */
export function tidy(): void {
  recoverShields();
  releasePins();
}

/** Throws if a hazard record of the region is held, or has something in its journal. */
export function audit(buffer: SharedArrayBuffer): void {
  const memory = new Memory(buffer);
  for (let slot = FIRST_SLOT; slot !== 0; slot = slotAfter(memory, slot)) {
    if (memory.load(slot + CLAIM) & HELD) throw new Error(`the hazard slot at ${slot} is still held`);
    for (const [name, at] of Object.entries({ UNPUBLISHED, RUN, OUTCOME })) {
      if (memory.read(slot + at) !== 0) throw new Error(`the free hazard slot at ${slot} has ${name} in its journal`);
    }
  }
}
