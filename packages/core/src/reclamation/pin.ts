/*
 * A shield that outlasts a call. Entering a shield, validating its hazard and leaving it are three atomic accesses, which
 * a run of calls on the same block (a table, a segment) can share.
 *
 * A pin takes a hazard slot, and nothing tells us when an instance is dropped. So a pin lasts only until the thread's
 * next microtask (pins.ts), or until it sleeps or runs out of room. To other threads it looks like one slow call: it
 * holds back a few blocks, and nobody waits for it.
 */
import { OutOfMemoryError } from '../base/errors.ts';
import { tuning } from '../base/tuning.ts';
import type { Address } from '../memory/layout.ts';
import { releaseSoon } from './pins.ts';
import type { Region } from './region.ts';
import { Shield } from './shield.ts';

/** Fewer calls than this do not pay for a pin and its release. */
const CALLS = 32;

export class Pin {
  /** Whether the block that the owner remembers is protected. The owner sets it, having validated the hazard. */
  holds = false;
  shield: Shield | undefined = undefined;
  private readonly region: Region;
  private calls = 0;

  constructor(region: Region) {
    this.region = region;
  }

  /** Counts a call made without the pin. Once one is due, gives its shield, with `block` in hazard 0 to be validated. */
  renew(block: Address): Shield | undefined {
    if (this.shield?.active) {
      this.shield.hold(0, block);
      return this.shield;
    }
    if (!tuning.eager && ++this.calls < CALLS) return undefined;
    this.calls = 0;
    this.shield ??= new Shield(this.region.memory, this.region.heap);
    try {
      this.shield.enter(block);
    } catch (error) {
      if (error instanceof OutOfMemoryError) return undefined;
      throw error;
    }
    // A test scheduler has no microtasks, and releases pins itself.
    if (!tuning.eager) releaseSoon(this);
    return this.shield;
  }

  release(): void {
    this.holds = false;
    if (this.shield?.active) this.shield.exit();
  }
}
