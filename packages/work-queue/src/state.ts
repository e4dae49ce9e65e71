/*
 * The STATE of a node, which only ever moves on, so a CAS from an earlier one fails.
 *
 *   00aaaaaa aaaaaaaa aaaaaaaa aaxxxppp   a: the attempt   p: the phase
 *                                         x: how often it was put back uncounted, or from FAILING on the cause
 *
 *   OPEN ─┬─▶ DONE
 *     ▲   ├─▶ FAILING ──▶ FAILED ──▶ DRAINED
 *     └───┴── RETURNING
 *
 * Each OPEN state is one turn, and has at most one holder. Any thread completes RETURNING and FAILING.
 */
export const OPEN = 0;
export const RETURNING = 1;
export const FAILING = 2;
export const FAILED = 3;
export const DRAINED = 4;
export const DONE = 5;

/** Why the last attempt ended. A holder's message is in the node, or in a block that the node names. */
export const SHORT_MESSAGE = 0;
export const LONG_MESSAGE = 1;
export const EXITED = 2;
export const EXPIRED = 3;

export const PHASE_BITS = 3;
const PHASE_MASK = 7;
const ATTEMPT_SHIFT = 6;
const BELOW_ATTEMPT = 63;

export const FIRST_TURN = 0x40;
/** After 2^24 − 1 attempts, the count goes back to 2^23. */
const TURN_LIMIT = 0x40000000;

export function phaseOf(state: number): number {
  return state & PHASE_MASK;
}

export function withPhase(state: number, phase: number): number {
  return (state & ~PHASE_MASK) | phase;
}

export function attemptOf(state: number): number {
  return state >> ATTEMPT_SHIFT;
}

export function causeOf(state: number): number {
  return (state & BELOW_ATTEMPT) >> PHASE_BITS;
}

export function failing(turn: number, cause: number): number {
  return (turn & ~BELOW_ATTEMPT) | (cause << PHASE_BITS) | FAILING;
}

/** The first turn of the next attempt. */
export function nextAttempt(turn: number): number {
  const next = (turn | BELOW_ATTEMPT) + 1;
  return next < TURN_LIMIT ? next : TURN_LIMIT / 2;
}

/** The next turn of the same attempt, which has eight. */
export function uncounted(turn: number): number {
  const next = turn + (1 << PHASE_BITS);
  return attemptOf(next) === attemptOf(turn) ? next : nextAttempt(turn);
}
