import type { Step, Trace } from './plan.ts';

function endOf({ steps, touches }: Trace, index: number): number {
  return steps[index]?.from ?? touches.length;
}

/** Whether step `index` only reads. */
export function isReadOnly(trace: Trace, index: number): boolean {
  const step = trace.steps[index] as Step;
  for (let i = step.from; i < endOf(trace, index + 1); i++) if ((trace.touches[i] as number) & 1) return false;
  return !step.pinned;
}

/** What the other threads touch, in any run, between one preemption of a thread and its next step. */
export class Footprint {
  private readonly thread: number;
  private readonly preemptedAt: number;
  /** A bit set of the entries of `Trace.touches`, 16 to an element. */
  private readonly touched: number[] = [];

  constructor(thread: number, preemptedAt: number) {
    this.thread = thread;
    this.preemptedAt = preemptedAt;
  }

  absorb(trace: Trace): void {
    const { steps, touches } = trace;
    let resumed = this.preemptedAt;
    while (resumed < steps.length && (steps[resumed] as Step).thread !== this.thread) resumed++;
    for (let i = endOf(trace, this.preemptedAt), end = endOf(trace, resumed); i < end; i++) {
      const touch = touches[i] as number;
      while (this.touched.length <= touch >> 4) this.touched.push(0);
      (this.touched[touch >> 4] as number) |= 1 << (touch & 15);
    }
  }

  /** Whether step `index` could come before or after all of it, with no difference to anyone. */
  commutesWith(trace: Trace, index: number): boolean {
    const step = trace.steps[index] as Step;
    for (let i = step.from; i < endOf(trace, index + 1); i++) {
      const touch = trace.touches[i] as number;
      if (this.has(touch | 1) || (touch & 1 && this.has(touch ^ 1))) return false;
    }
    return !step.pinned;
  }

  private has(touch: number): boolean {
    return ((this.touched[touch >> 4] ?? 0) & (1 << (touch & 15))) !== 0;
  }
}
