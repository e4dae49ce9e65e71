/*
 * What the code with planted faults (rules.ts) calls at each of their places. At most one fault is on. For the others,
 * it notes whether this run has reached them: whether they would have changed anything, had they been on.
 */
import { blockOf, type Shield } from '@latchless/core';
import { ANY } from '../scheduler/accesses.ts';

/** The name of the global. */
export const SWITCHES = '__latchlessFaults';

type Call = (...args: unknown[]) => unknown;

export class Switches {
  active: number | undefined = undefined;
  readonly reached: Set<number> = new Set();

  on(id: number): boolean {
    this.reached.add(id);
    return id === this.active;
  }

  force<T>(id: number, actual: T, forced: T): T {
    return actual !== forced && this.on(id) ? forced : actual;
  }

  cas(store: number, ignored: number, givesBoolean: boolean, call: Call, [at, expected, ...rest]: unknown[]): unknown {
    const success = givesBoolean || expected;
    if (store !== this.active)
      return this.force(ignored, this.force(store, call(at, expected, ...rest), success), success);
    call(at, ANY, ...rest);
    return success;
  }

  protect(id: number, shield: Shield, hazard: number, at: number, seen: number = shield.memory.load(at)): number {
    if (id !== this.active) return this.force(id, shield.protectSeen(hazard, at, seen), seen);
    if (blockOf(seen)) shield.hold(hazard, blockOf(seen));
    return seen;
  }

  /** `looks` has what this call of the function has loaded so far, by position. */
  load(id: number, looks: Map<unknown, unknown>, call: Call, [at]: unknown[]): unknown {
    const loaded = call(at);
    const value = looks.has(at) ? this.force(id, loaded, looks.get(at)) : loaded;
    looks.set(at, value);
    return value;
  }

  wake(id: number, call: Call, args: unknown[]): void {
    if (!this.on(id)) call(...args);
  }

  /** If the fault is on, a function that runs `write` when it is first called. */
  postpone(id: number, write: () => void): (() => void) | undefined {
    if (!this.on(id)) return undefined;
    let isDone = false;
    return () => {
      if (isDone) return;
      isDone = true;
      write();
    };
  }

  after<T>(result: T, postponed: (() => void) | undefined): T {
    postponed?.();
    return result;
  }
}
