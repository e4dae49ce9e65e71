/*
 * A guard that outlasts a call. Entering a guard, validating its hazard and leaving it are three atomic accesses, which
 * a run of calls on the same block (a table, a segment) can share.
 *
 * A pin takes a guard slot, and nothing tells us when an instance is dropped. So a pin lasts only until the thread's
 * next microtask (pins.ts), or until it sleeps or runs out of room. To other threads it looks like one slow call: it
 * holds back a few blocks, and nobody waits for it.
 */
import { OutOfMemoryError } from '../base/errors.ts';
import { tuning } from '../base/tuning.ts';
import type { Address } from '../memory/layout.ts';
import { Guard } from './guard.ts';
import { releaseSoon } from './pins.ts';
import type { Region } from './region.ts';

/** Fewer calls than this do not pay for a pin and its release. */
const CALLS = 32;

export class Pin {
  /** Whether the block that the owner remembers is protected. The owner sets it, having validated the hazard. */
  holds = false;
  guard: Guard | undefined = undefined;
  private readonly region: Region;
  private calls = 0;

  constructor(region: Region) {
    this.region = region;
  }

  /** Counts a call made without the pin. Once one is due, gives its guard, with `block` in hazard 0 to be validated. */
  renew(block: Address): Guard | undefined {
    if (this.guard?.active) {
      this.guard.hold(0, block);
      return this.guard;
    }
    if (!tuning.eager && ++this.calls < CALLS) return undefined;
    this.calls = 0;
    this.guard ??= new Guard(this.region.memory, this.region.heap);
    try {
      this.guard.enter(block);
    } catch (error) {
      if (error instanceof OutOfMemoryError) return undefined;
      throw error;
    }
    // A test scheduler has no microtasks, and releases pins itself.
    if (!tuning.eager) releaseSoon(this);
    return this.guard;
  }

  release(): void {
    this.holds = false;
    if (this.guard?.active) this.guard.exit();
  }
}
