/*
 * The two words of a job that change. STATE never goes back, so a late thread's CAS fails.
 *
 *   STATE      00aaaaaa aaaaaaaa aaaaaaaa aaaaaa00   waiting: the address of its request
 *              00aaaaaa aaaaaaaa aaaaaaaa aaaaaa01   replied: the address of its reply
 *              hhhhhhhh hhhhhhhh hhhhhhhh hhhppp10   p: any other phase   h: the thread that took it
 *
 *   waiting ──▶ RUNNING ─┬─▶ replied ────▶ ENDED        A waiting job that is cancelled goes straight to ENDED, and one
 *                        ├─▶ CANCELLED ──▶ ENDED        whose TARGET has died to LOST. So does a CANCELLED one whose
 *                        └─▶ UNSTORED, LOST or EXCUSED  thread has died.
 *
 *   PROGRESS   nnnnnnnn nnnnnnnn nnnnnnnn nnnnnnxs   n: the tasks of its batch that have begun, or 1 while it waits
 *                                                    x: SHARED   s: STOPPED
 */
import { type Address, blockOf, MARK, type Memory, type Shield } from '@latchless/core';
import { processTime } from '@latchless/core/waiting';
import { CANCELLED_AT, PROGRESS, STATE } from './layout.ts';

export const WAITING = 0;
export const REPLIED = MARK;
export const RUNNING = 2;
/** Nobody wants its reply, but its thread has not yet let go of it. */
export const CANCELLED = 6;
export const ENDED = 10;
/** It has run, and its reply could not be stored. */
export const UNSTORED = 14;
/** Its thread died. */
export const LOST = 18;
/** Its thread was ended on purpose, because of another job. */
export const EXCUSED = 22;

/** No further task of the batch may begin. */
export const STOPPED = 1;
/** Its thread had other jobs too when it died. */
export const SHARED = 2;
export const BEGUN_SHIFT = 2;

const PHASE_MASK = 31;
const HOLDER_SHIFT = 5;

export function phaseOf(state: number): number {
  return state & (state & RUNNING ? PHASE_MASK : MARK);
}

export function stateOf(phase: number, holder: number): number {
  return (holder << HOLDER_SHIFT) | phase;
}

export function holderOf(state: number): number {
  return state >>> HOLDER_SHIFT;
}

/** Whether a thread may still access the job with no hazard (B3 in board.ts). */
export function isHeld(state: number): boolean {
  const phase = phaseOf(state);
  return phase === RUNNING || phase === CANCELLED;
}

/** Takes a job from `state`, which is waiting or replied, to `next`, and retires the block that it names. */
export function dropPayload(shield: Shield, job: Address, state: number, next: number): boolean {
  return shield.unlink(job + STATE, state, next, blockOf(state));
}

/** Lets no further task of a batch begin, and gives the number that have. */
export function stopBatch(memory: Memory, job: Address): number {
  return memory.or(job + PROGRESS, STOPPED) >> BEGUN_SHIFT;
}

/** Cancels a stopped job whose `state` is RUNNING. False if it no longer is. */
export function revoke(memory: Memory, job: Address, state: number): boolean {
  memory.store(job + CANCELLED_AT, processTime() | 0);
  return memory.cas(job + STATE, state, stateOf(CANCELLED, holderOf(state)));
}

/** Cancels a job, in whatever state. True if a thread still holds it. */
export function cancel(shield: Shield, job: Address): boolean {
  const { memory } = shield;
  for (;;) {
    const state = memory.load(job + STATE);
    const phase = phaseOf(state);
    if (phase === RUNNING) {
      stopBatch(memory, job);
      if (revoke(memory, job, state)) return true;
    } else if (phase !== WAITING && phase !== REPLIED) return phase === CANCELLED;
    else if (dropPayload(shield, job, state, ENDED)) return false;
  }
}

/** Whether a job has a request or a reply, whose room will come free. */
export function holdsData(state: number): boolean {
  return phaseOf(state) === WAITING || phaseOf(state) === REPLIED;
}
