/*
 * A barrier as a value: who is waiting, who passed last, and who has yet to learn that their round was broken.
 * Each function gives a new state, or the same one if nothing changes.
 */

/** The status of a record's waits. The last three also say why a barrier is broken. */
export const WAITING = 0;
export const PASSED = 1;
export const ABORTED = 2;
export const EXITED = 3;
export const RESET = 4;

/** In `broken`: the barrier is not. */
export const INTACT = 0;

/** The waits that one thread made in one round. */
export interface WaitRecord {
  readonly owner: number;
  readonly round: number;
  readonly status: number;
  readonly count: number;
}

export interface BarrierState {
  /** Goes up whenever waits are released or broken. It has 53 bits, and never wraps. */
  readonly round: number;
  /** `INTACT`, or why the barrier is broken. */
  readonly broken: number;
  /** `WAITING` records are of this round, and `PASSED` ones of the round before. Their owners are the parties. */
  readonly records: readonly WaitRecord[];
}

export function waitingIn(state: BarrierState): number {
  return state.records.reduce((sum, { status, count }) => (status === WAITING ? sum + count : sum), 0);
}

/** The status of a wait that `owner` made in `round`, and has not yet ended with `leave`. */
export function statusOf(state: BarrierState, owner: number, round: number): number {
  return recordOf(state, owner, round)?.status ?? PASSED;
}

export function arrive(state: BarrierState, owner: number, parties: number): BarrierState {
  if (state.broken !== INTACT) return state;
  const { round } = state;
  const own = recordOf(state, owner, round);
  const records =
    own === undefined
      ? [...state.records, { owner, round, status: WAITING, count: 1 }]
      : withCountChanged(state, own, 1);
  const next = { round, broken: INTACT, records };
  return waitingIn(next) === parties ? endRound(next, PASSED, INTACT) : next;
}

/** Withdraws a wait that is still waiting, or forgets one that was broken. */
export function leave(state: BarrierState, owner: number, round: number): BarrierState {
  const own = recordOf(state, owner, round);
  return own === undefined || own.status === PASSED ? state : { ...state, records: withCountChanged(state, own, -1) };
}

export function breakBarrier(state: BarrierState, cause: number): BarrierState {
  return state.broken === INTACT ? endRound(state, cause, cause) : state;
}

export function reset(state: BarrierState): BarrierState {
  return endRound(state, RESET, INTACT);
}

/** Forgets a thread that has exited, and breaks the barrier if it was a party. */
export function removeDead(state: BarrierState, dead: number): BarrierState {
  const own = state.records.filter(({ owner }) => owner === dead);
  if (own.length === 0) return state;
  const rest = { ...state, records: state.records.filter(({ owner }) => owner !== dead) };
  return own.some(({ status }) => status === WAITING || status === PASSED) ? breakBarrier(rest, EXITED) : rest;
}

function recordOf(state: BarrierState, owner: number, round: number): WaitRecord | undefined {
  return state.records.find((record) => record.owner === owner && record.round === round);
}

function withCountChanged(state: BarrierState, own: WaitRecord, delta: number): WaitRecord[] {
  const count = own.count + delta;
  return count === 0
    ? state.records.filter((record) => record !== own)
    : state.records.map((record) => (record === own ? { ...own, count } : record));
}

/** Gives the present waits `status`, and drops the records of those that passed in the round before. */
function endRound(state: BarrierState, status: number, broken: number): BarrierState {
  const records = state.records
    .filter((record) => record.status !== PASSED)
    .map((record) => (record.status === WAITING ? { ...record, status } : record));
  return { round: state.round + 1, broken, records };
}
