/*
 * A hazard that outlasts a call. Entering a guard, validating its hazard and leaving it are three atomic accesses;
 * while the cursor's segment is pinned, an offer or a poll that stays inside it needs none of them.
 *
 * A pin takes a guard slot, and nothing tells us when an instance is dropped. So a pin lasts only until the thread's
 * next microtask, and a thread has a few at most. It holds back one segment, and nobody ever waits for it.
 */
import { type Address, Guard, OutOfMemoryError, type Region, tuning } from '@latchless/core';

/** Fewer calls than this in one synchronous run do not pay for a pin and its release. */
const CALLS = 32;
const MOST_PINS = 8;
/** A smaller region cannot spare the slots and the segments. */
const SMALLEST_BYTES = 0x100000;

const pins: Pin[] = [];
let releaseQueued = false;

function releaseAll(): void {
  for (const pin of pins.splice(0)) pin.release();
}

function releaseSoon(pin: Pin): void {
  if (pins.length >= MOST_PINS) releaseAll();
  pins.push(pin);
  if (releaseQueued) return;
  releaseQueued = true;
  void Promise.resolve().then(() => {
    releaseQueued = false;
    releaseAll();
  });
}

export class Pin {
  /** Whether the segment that the cursor remembers is protected. */
  holds = false;
  private readonly region: Region;
  private guard: Guard | undefined;
  private calls = 0;

  constructor(region: Region) {
    this.region = region;
  }

  /** Counts a call made without the pin. Once one is due, gives its guard, with `segment` in hazard 0 to be validated. */
  renew(segment: Address): Guard | undefined {
    if (this.guard?.active) {
      this.guard.hold(0, segment);
      return this.guard;
    }
    if (!tuning.eager && (this.region.maxBytes < SMALLEST_BYTES || ++this.calls < CALLS)) return undefined;
    this.calls = 0;
    this.guard ??= new Guard(this.region.memory, this.region.heap);
    try {
      this.guard.enter(segment);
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
