/*
 * A barrier as a value: who is waiting, who passed last, and who has yet to learn that their round was broken.
 * Each function gives a new roll, or the same one if nothing changes.
 */

/** What has become of a group of waits. The last three also say why a barrier is broken. */
export const WAITING = 0;
export const PASSED = 1;
export const ABORTED = 2;
export const EXITED = 3;
export const RESET = 4;

export const INTACT = 0;

/** The waits that one thread made in one round. */
export interface Group {
  readonly owner: number;
  readonly round: number;
  readonly status: number;
  readonly count: number;
}

export interface Roll {
  /** Goes up whenever waits are released or broken. It has 53 bits, and never wraps. */
  readonly round: number;
  /** `INTACT`, or why the barrier is broken. */
  readonly broken: number;
  /** `WAITING` groups are of this round, and `PASSED` ones of the round before. Their owners are the parties. */
  readonly groups: readonly Group[];
}

export function waitingIn(roll: Roll): number {
  return roll.groups.reduce((sum, { status, count }) => (status === WAITING ? sum + count : sum), 0);
}

/** What has become of a wait that `owner` made in `round`, and has not left. */
export function statusOf(roll: Roll, owner: number, round: number): number {
  return groupOf(roll, owner, round)?.status ?? PASSED;
}

export function arrive(roll: Roll, owner: number, parties: number): Roll {
  if (roll.broken !== INTACT) return roll;
  const { round } = roll;
  const own = groupOf(roll, owner, round);
  const groups =
    own === undefined ? [...roll.groups, { owner, round, status: WAITING, count: 1 }] : recount(roll, own, 1);
  const next = { round, broken: INTACT, groups };
  return waitingIn(next) === parties ? endRound(next, PASSED, INTACT) : next;
}

/** Withdraws a wait that is still waiting, or forgets one that was broken. */
export function leave(roll: Roll, owner: number, round: number): Roll {
  const own = groupOf(roll, owner, round);
  return own === undefined || own.status === PASSED ? roll : { ...roll, groups: recount(roll, own, -1) };
}

export function breakUp(roll: Roll, cause: number): Roll {
  return roll.broken === INTACT ? endRound(roll, cause, cause) : roll;
}

export function reset(roll: Roll): Roll {
  return endRound(roll, RESET, INTACT);
}

/** Forgets a thread that has exited, and breaks the barrier if it was a party. */
export function evict(roll: Roll, dead: number): Roll {
  const own = roll.groups.filter(({ owner }) => owner === dead);
  if (own.length === 0) return roll;
  const rest = { ...roll, groups: roll.groups.filter(({ owner }) => owner !== dead) };
  return own.some(({ status }) => status === WAITING || status === PASSED) ? breakUp(rest, EXITED) : rest;
}

function groupOf(roll: Roll, owner: number, round: number): Group | undefined {
  return roll.groups.find((group) => group.owner === owner && group.round === round);
}

function recount(roll: Roll, own: Group, delta: number): Group[] {
  const count = own.count + delta;
  return count === 0
    ? roll.groups.filter((group) => group !== own)
    : roll.groups.map((group) => (group === own ? { ...own, count } : group));
}

function endRound(roll: Roll, status: number, broken: number): Roll {
  const groups = roll.groups
    .filter((group) => group.status !== PASSED)
    .map((group) => (group.status === WAITING ? { ...group, status } : group));
  return { round: roll.round + 1, broken, groups };
}
