/*
 * Passing many nodes under one hazard, at one atomic load each, by optimistic access (core's reclaim.ts, R5).
 *
 * A leap starts at a protected node and follows unmarked links only. By L3, each node that it reads was then in the
 * list after the leap began, so whoever frees one warns the leap first. A leap that has been warned may have read
 * anything: it is thrown away, and the walk takes a checked step instead (window.ts).
 */
import { type Address, MARK, type Memory, NIL, type Shield } from '@latchless/core';
import { KEY, NEXT } from './node.ts';
import { isSurelyBefore, type Key } from './order.ts';

/**
 * Passes up to `most` unmarked nodes after `from` that come before `key`. Gives the last of them, protected by
 * `hazard`, or `NIL` if there was none or the leap was warned.
 */
export function leap(shield: Shield, hazard: number, from: Address, key: Key, most: number): Address {
  shield.speculate(hazard);
  const last = lastBefore(shield.memory, from, key, most);
  return shield.confirm(hazard, last) ? last : NIL;
}

/** `most` also ends a circle of garbage. */
function lastBefore(memory: Memory, from: Address, key: Key, most: number): Address {
  let last = NIL;
  try {
    let node = memory.load(from + NEXT);
    if (node & MARK) return NIL;
    for (let passed = 0; passed < most && node !== NIL && isSurelyBefore(memory, node + KEY, key); passed++) {
      const link = memory.load(node + NEXT);
      if (link & MARK) break;
      last = node as Address;
      node = link;
    }
  } catch {
    // Garbage has led out of the buffer, and `confirm` will fail. Any other error is left for the checked step to meet.
  }
  return last;
}
