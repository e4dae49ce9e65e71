/* A counter with one place for each rule that generates faults. */
import type { Subject } from '@latchless/checker';
import { createFixed, EventCount, FIXED_START, type Memory, openHandle, type Shield } from '@latchless/core';

const COUNT = FIXED_START;
const HINT = FIXED_START + 1;
const EVENTS = FIXED_START + 2;

function tryToRaise(words: Memory, count: number): boolean {
  return words.cas(COUNT, count, count + 1);
}

function increment(words: Memory): number {
  for (;;) {
    const count = words.load(COUNT);
    if (tryToRaise(words, count)) return count;
  }
}

export function announce(words: Memory, events: EventCount): void {
  // Harmless if swapped: nobody waits.
  words.store(HINT, 1);
  events.signal();
}

export function raiseTo(words: Memory, least: number): void {
  for (let hint = words.load(HINT); hint < least; hint = words.load(HINT)) words.cas(HINT, hint, least);
}

export function isStable(shield: Shield): boolean {
  const first = shield.protect(0, COUNT);
  // Harmless as a store: there is no such fault here.
  return shield.memory.load(COUNT) === first && shield.memory.load(HINT) === 0;
}

export function lookalike(memory: Map<string, number> & { cas(): boolean }): boolean {
  return memory.cas();
}

export async function later(words: Memory): Promise<void> {
  words.cas(HINT, 0, 1);
  new EventCount(words, EVENTS, true).signal();
}

const counter: Subject = {
  create: () => createFixed('Planted', 4).handle,
  attach: (handle) => openHandle('Planted', handle).memory,
  operations: { increment },
  model: { initial: () => 0, step: (count) => ({ state: count + 1, result: count }) },
};
export default counter;
