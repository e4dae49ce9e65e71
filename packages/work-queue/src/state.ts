/*
 * The STATE of a node, which only ever moves on, so a CAS from an earlier one fails.
 *
 *   00tttttt tttttttt tttttttt ttxxxppp   t: counts turns   p: the phase
 *                                         x: 1 if the number of the attempt is even, or from FAILING on the cause
 *
 *   OPEN ─┬─▶ DONE
 *     ▲   ├─▶ FAILING ──▶ FAILED ──▶ DRAINED
 *     └───┴── RETURNING
 *
 * Each OPEN state is one turn, and has at most one holder. Any thread completes RETURNING and FAILING.
 * A turn that is put back is no attempt, so those are counted in ATTEMPT, which follows x while the node is RETURNING.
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
const EVEN_ATTEMPT = 8;
const BELOW_TURN = 63;

export const FIRST_TURN = 0x40;
/** The count of turns goes back to half of this, and so never to the first. */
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

/** The turn after one that was put back. */
export function uncounted(turn: number): number {
  const next = turn + FIRST_TURN;
  return next < TURN_LIMIT ? next : next - TURN_LIMIT / 2;
}

/** The turn after one that was an attempt. */
export function nextAttempt(turn: number): number {
  return uncounted(turn) ^ EVEN_ATTEMPT;
}

/** Whether `turn` belongs to `attempt`, and not to the one after. */
export function isOfAttempt(turn: number, attempt: number): boolean {
  return ((turn & EVEN_ATTEMPT) === 0) === ((attempt & 1) === 1);
}
