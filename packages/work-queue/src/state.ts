/*
 * The STATE of a node. It never goes back to an earlier value, so a late thread's CAS fails.
 *
 *   00tttttt tttttttt tttttttt tt0sxppp   t: counts turns   s: SUSPECT   x: the attempt is even   p: the phase
 *   cccccccc cccccccc cccccccc cccc0ppp   from FAILING on; c: the cause
 *
 *   OPEN ─┬─▶ DONE
 *     ▲   ├─▶ FAILING ──▶ FAILED ──▶ DRAINED
 *     │   ├─▶ POSTPONED ──▶ MOVED or STAYING
 *     └───┴─▶ RETURNING                 STAYING ──▶ MOVED, DONE or RETURNING        (postponed.ts)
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
export const POSTPONED = 6;
export const STAYING = 7;
/** A whole state, in the phase DONE: the item lives on as a copy in the schedule. */
export const MOVED = 0x25;

/** A thread died while it held the item, which from then on is run by itself (loops.ts). */
export const SUSPECT = 0x10;

/** The cause of a failure is the address of a block with the holder's message, or one of these. */
export const SHORT_MESSAGE = 0;
export const EXITED = 4;
export const EXPIRED = 8;
export const NO_ROOM = 12;

const PHASE_MASK = 7;
const EVEN_ATTEMPT = 8;
const BELOW_TURN = 63;

export const FIRST_TURN = 0x40;
export const TURN_SHIFT = 6;
/** At this limit the count of turns wraps to half of it, so FIRST_TURN never recurs. */
const TURN_LIMIT = 0x40000000;

export function phaseOf(state: number): number {
  return state & PHASE_MASK;
}

export function withPhase(state: number, phase: number): number {
  return (state & ~PHASE_MASK) | phase;
}

export function causeOf(state: number): number {
  return (state >>> 4) << 2;
}

export function failing(cause: number): number {
  return (cause << 2) | FAILING;
}

export function isPostponed(state: number): boolean {
  return phaseOf(state) >= POSTPONED;
}

export function isFirstTurn(turn: number): boolean {
  return (turn & ~BELOW_TURN) === FIRST_TURN;
}

/** The first turn of a copy that goes on where `turn` would have. */
export function firstTurnLike(turn: number): number {
  return FIRST_TURN | (turn & (SUSPECT | EVEN_ATTEMPT));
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
