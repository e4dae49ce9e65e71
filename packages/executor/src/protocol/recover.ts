/* Giving back what a dead thread had: its lanes, and the jobs that it held. Harmless if repeated or interrupted. */
import { type Address, NIL, type Shield } from '@latchless/core';
import type { Board } from './board.ts';
import { dropPayload, holderOf, LOST, phaseOf, SHARED, stateOf, WAITING } from './job.ts';
import { CURSOR, OWNER, PROGRESS, STATE, TARGET } from './layout.ts';
import { walkJobs, walkLanes } from './walk.ts';

/** `verdict` is LOST or EXCUSED: what the jobs that the thread was running become. */
export function recover(board: Board, dead: number, verdict: number): void {
  const { memory } = board;
  board.region.recover(dead);
  board.shielded((shield) => {
    walkLanes(shield, (lane) => {
      if (memory.read(lane + OWNER) === dead) memory.store(lane + CURSOR, NIL);
      else if (memory.read(lane + TARGET) === dead) loseWaiting(shield, lane, dead);
      return undefined;
    });
    // All are marked before any is let go of, or a recovery that began again could take the last for the only one.
    const held = heldBy(board, shield, dead);
    if (held.size > 1)
      board.walkHeld(shield, (job, state) => holderOf(state) === dead && memory.or(job + PROGRESS, SHARED));
    // That may replace CANCELLED, even one that is newer than this look, but whoever cancels a job ignores its news.
    board.walkHeld(
      shield,
      (job, state) => holderOf(state) === dead && memory.store(job + STATE, stateOf(verdict, dead)),
    );
    board.sweep(shield);
  });
  board.signals.wakeAll();
}

/** But for the jobs that it had submitted itself, which are parts of its other ones. */
function heldBy(board: Board, shield: Shield, dead: number): Set<Address> {
  const held = new Set<Address>();
  board.walkHeld(shield, (job, state, lane) => {
    if (holderOf(state) === dead && board.memory.read(lane + OWNER) !== dead) held.add(job);
  });
  return held;
}

function loseWaiting(shield: Shield, lane: Address, dead: number): void {
  walkJobs(shield, lane, (job) => {
    const state = shield.memory.load(job + STATE);
    if (phaseOf(state) === WAITING) dropPayload(shield, job, state, stateOf(LOST, dead));
    return undefined;
  });
}
