import { after } from '@latchless/core/waiting';
import type { Running } from './roles.ts';

/** Milliseconds between looks. A caller cancels by a write to shared memory, and wakes nobody. */
const INTERVAL = 20;

/** A task's cancellation as an `AbortSignal`. Only a task that reads `context.signal` has one. */
export class Cancellation {
  private readonly run: Running;
  private readonly controller: AbortController = new AbortController();
  private stopTimer: (() => void) | undefined = undefined;

  constructor(run: Running) {
    this.run = run;
  }

  /** Gives the signal, aborted if the task is cancelled by now. */
  look(): AbortSignal {
    if (this.run.isCancelled()) this.controller.abort();
    return this.controller.signal;
  }

  watch(): void {
    this.stopTimer = after(INTERVAL, () => {
      if (!this.look().aborted) this.watch();
    });
  }

  /** The last look aborts what a task leaves behind when it returns because of `cancelled`. */
  end(): void {
    this.stopTimer?.();
    this.look();
  }
}
