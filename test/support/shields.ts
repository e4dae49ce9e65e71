import { type Region, Shield } from '@latchless/core';
import { inProgress } from '@latchless/core/testing';

/** A shield that stands for another thread's: this thread's later calls do not know of it. */
export function foreignShield({ memory, heap }: Region): Shield {
  const shield = new Shield(memory, heap);
  shield.enter(0);
  inProgress.shield = undefined;
  return shield;
}
