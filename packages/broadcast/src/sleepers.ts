/*
 * One `Atomics.waitAsync` for all the subscriptions of an instance.
 *
 * Such a sleep can be cancelled only by waking every sleeper on its word, in every thread. If each subscription had its
 * own, each timeout, abort or lost `takeAnyAsync` would cost as much as a message. So a subscription that stops waiting
 * only leaves the shared sleep. That may stay, since a publisher wakes everybody and so loses no wake-up to it.
 *
 * A sleep that is not over either hears the next notify, or has heard one and is about to wake all who have joined it.
 */
import type { EventCount } from '@latchless/core';
import type { WaitOutcome, WaitWord } from '@latchless/core/waiting';

type Wake = (outcome: WaitOutcome) => void;

/** The engine keeps a sleep until it is notified, so that of a collected instance is ended here. */
const collected: FinalizationRegistry<EventCount> = /* @__PURE__ */ new FinalizationRegistry((events) => {
  // Harmless if dropped: no waiter is left, so the sleep only takes memory until the next message.
  events.memory.notify(events.at);
});

/** It refers only to those who wait, so that an idle instance can be collected. */
class Sleep {
  readonly joined: Set<Wake> = new Set();
  isOver = false;

  constructor(notified: Promise<unknown>) {
    void notified.then(() => {
      this.isOver = true;
      for (const wake of this.joined) wake('ok');
      this.joined.clear();
    });
  }
}

export class Sleepers {
  private readonly events: EventCount;
  private sleep: Sleep | undefined = undefined;

  constructor(events: EventCount) {
    this.events = events;
  }

  /** A word for one subscription. Its async waiters form a queue of their own, since they alone want the same thing. */
  newWord(): WaitWord {
    const { events } = this;
    let wake: Wake | undefined;
    const memory: WaitWord['memory'] = {
      wait: (at, seen, milliseconds) => events.memory.wait(at, seen, milliseconds),
      waitAsync: (_, seen) => {
        const sleep = this.sleepOn(seen);
        if (!(sleep instanceof Sleep)) return sleep;
        return new Promise((resolve) => {
          wake = resolve;
          sleep.joined.add(wake);
        });
      },
      notify: () => {
        if (!wake || !this.sleep?.joined.delete(wake)) return 0;
        wake('ok');
        return 1;
      },
    };
    return { memory, at: events.at, alike: true, arm: () => events.arm() };
  }

  /** The sleep to join, or else what `waitAsync` gave in place of one. */
  private sleepOn(seen: number): Sleep | WaitOutcome | undefined {
    if (this.sleep && !this.sleep.isOver) return this.sleep;
    const notified = this.events.memory.waitAsync(this.events.at, seen, Infinity);
    if (typeof notified !== 'object') return notified;
    if (!this.sleep) collected.register(this, this.events);
    this.sleep = new Sleep(notified);
    return this.sleep;
  }
}
