/*
 * The STATE of a node. It never goes back to an earlier value, so a late thread's CAS fails.
 *
 *   00tttttt tttttttt tttttttt ttxxxppp   t: counts turns   p: the phase
 *                                         x: 1 if the number of the attempt is even; from FAILING on, the cause
 *
 *   OPEN ─┬─▶ DONE
 *     ▲   ├─▶ FAILING ──▶ FAILED ──▶ DRAINED
 *     └───┴── RETURNING
 *
 * Each OPEN state is one turn: one chance to lease the item, with at most one holder. The code uses that value of STATE
 * as the name of the turn. Any thread completes RETURNING and FAILING.
 *
 * Not every turn is an attempt, because a taker that is aborted puts its item back unused. So attempts are counted in
 * ATTEMPT, which helpers raise while the node is RETURNING, until its parity agrees with x.
 */
export const OPEN = 0;
export const RETURNING = 1;
export const FAILING = 2;
export const FAILED = 3;
export const DRAINED = 4;
export const DONE = 5;

/** The causes of a failure. A holder's message is in the node, or in a block that the node names. */
export const SHORT_MESSAGE = 0;
export const LONG_MESSAGE = 1;
export const EXITED = 2;
export const EXPIRED = 3;

export const PHASE_BITS = 3;
const PHASE_MASK = 7;
const EVEN_ATTEMPT = 8;
const BELOW_TURN = 63;

export const FIRST_TURN = 0x40;
/** At this limit the count of turns wraps to half of it, so FIRST_TURN never recurs. */
const TURN_LIMIT = 0x40000000;

export function phaseOf(state: number): number {
  return state & PHASE_MASK;
}

export function withPhase(state: number, phase: number): number {
  return (state & ~PHASE_MASK) | phase;
}

export function causeOf(state: number): number {
  return (state & BELOW_TURN) >> PHASE_BITS;
}

export function failing(turn: number, cause: number): number {
  return (turn & ~BELOW_TURN) | (cause << PHASE_BITS) | FAILING;
}

/** The turn after one that was put back unused. */
export function sameAttempt(turn: number): number {
  const next = turn + FIRST_TURN;
  return next < TURN_LIMIT ? next : next - TURN_LIMIT / 2;
}

/** The turn after one that was an attempt. */
export function nextAttempt(turn: number): number {
  return sameAttempt(turn) ^ EVEN_ATTEMPT;
}

/** Whether `turn` belongs to `attempt`, and not to the one after. */
export function isOfAttempt(turn: number, attempt: number): boolean {
  return ((turn & EVEN_ATTEMPT) === 0) === ((attempt & 1) === 1);
}
