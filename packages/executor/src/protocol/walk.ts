/* Walking the list of lanes, or a lane's jobs, under hazard pointers (Michael, 2002). */
import { type Address, NIL, type Shield } from '@latchless/core';
import { phaseOf, WAITING } from './job.ts';
import { JOB_HAZARD, LANE_HAZARD, LANES, NEXT, NEXT_LANE, REMOVED, STATE } from './layout.ts';

/** What to do with a block: end the walk, take the block off its list, or go on. */
export type Verdict = 'stop' | 'remove' | undefined;

export function walkLanes(shield: Shield, visit: (lane: Address) => Verdict): boolean {
  return walk(shield, LANES, NEXT_LANE, LANE_HAZARD, visit);
}

/** `lane` must be protected. */
export function walkJobs(shield: Shield, lane: Address, visit: (job: Address) => Verdict): boolean {
  return walk(shield, lane + NEXT, NEXT, JOB_HAZARD, visit);
}

/** Visits the jobs before the first that waits, which include all that have been taken (B2 in board.ts). */
export function walkTaken(shield: Shield, lane: Address, visit: (job: Address, state: number) => void): void {
  walkJobs(shield, lane, (job) => {
    const state = shield.memory.load(job + STATE);
    if (phaseOf(state) === WAITING) return 'stop';
    visit(job, state);
    return undefined;
  });
}

/**
 * Visits each block that stays on the list, protected, and unlinks those that are marked. It starts again when the block
 * that it stands on is removed, so it may visit one twice. True if a visit stopped it.
 */
function walk(shield: Shield, head: number, link: number, first: number, visit: (block: Address) => Verdict): boolean {
  const { memory } = shield;
  for (let at = head, hazard = first; ; ) {
    const block = memory.load(at) as Address;
    if (block === NIL) return false;
    if (block & REMOVED) {
      at = head;
      continue;
    }
    shield.hold(hazard, block);
    if (memory.load(at) !== block) continue;
    const verdict = visit(block);
    if (verdict === 'stop') return true;
    if (verdict === 'remove') memory.or(block + link, REMOVED);
    const next = memory.load(block + link);
    if (next & REMOVED) shield.unlink(at, block, next & ~REMOVED, block);
    else {
      at = block + link;
      hazard = 2 * first + 1 - hazard;
    }
  }
}
