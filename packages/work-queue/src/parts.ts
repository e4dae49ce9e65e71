/* Setting up a queue: its first words, and one thread's objects for each of its parts. */
import { basicTuning, type Memory, NIL, Region } from '@latchless/core';
import { randomWord } from '@latchless/core/internals';
import { Counts } from './counts.ts';
import { Deadlines, packTime } from './deadlines.ts';
import { Failures, LEFT_MAIN_LIST } from './failures.ts';
import {
  ALARM,
  CURSOR,
  DEPARTURE,
  FAILED_HEAD,
  FAILED_TAIL,
  FAILURE_NUMBER,
  GONE,
  HEAD,
  LAST_DRAINED,
  RETURNS,
  SEED,
  STATE,
  SWEEP_AT,
  TAIL,
  TREE,
  VERSIONS,
} from './layout.ts';
import { type LeaseParts, Leases } from './leases.ts';
import { newNode, numberUnpublished } from './node.ts';
import { packTree, wrapped } from './operation-word.ts';
import { Postponed } from './postponed.ts';
import { reserveForReasons } from './reason.ts';
import { Revoker } from './revoker.ts';
import type { Rules } from './rules.ts';
import { Schedule } from './schedule.ts';
import { Signals } from './signals.ts';
import { DONE } from './state.ts';
import { TakenPart } from './taken-part.ts';
import { Taker } from './taker.ts';
import { Takers } from './takers.ts';
import { UntakenPart } from './untaken-part.ts';

export interface Parts extends LeaseParts {
  readonly failures: Failures;
  readonly schedule: Schedule;
  readonly leases: Leases;
  readonly taker: Taker;
  readonly counts: Counts;
}

/** Gives each list of a new queue its sentinel node, which holds no item. */
export function initialize(memory: Memory): void {
  const region = new Region(memory);
  const start = basicTuning.counterStart;
  reserveForReasons(region.heap);
  const shield = region.enter();
  try {
    const first = newNode(shield, 0);
    memory.write(first + STATE, DONE);
    numberUnpublished(memory, first, start >>> 0);
    const firstFailed = newNode(shield, 0);
    memory.write(firstFailed + DEPARTURE, LEFT_MAIN_LIST);
    for (const at of [HEAD, CURSOR, TAIL]) memory.write(at, first);
    for (const at of [FAILED_HEAD, FAILED_TAIL]) memory.write(at, firstFailed);
    for (const at of [firstFailed + FAILURE_NUMBER, LAST_DRAINED]) memory.write(at, start);
    for (const at of [SEED, SEED + 1]) memory.write(at, randomWord());
    memory.write(RETURNS, start & ~1);
    memory.write(SWEEP_AT, start + 2);
    memory.write(VERSIONS, start << 2);
    memory.write(GONE, wrapped(start));
    memory.store64(TREE, packTree(start, NIL));
    memory.store64(ALARM, packTime(Infinity, start));
    shield.disown();
  } finally {
    shield.inUse = false;
    shield.exit();
  }
}

/** `isReady` says whether a sleeping taker has anything to do. */
export function assemble({ memory, heap }: Region, rules: Rules, isReady: () => boolean): Parts {
  const deadlines = new Deadlines(memory, rules.leaseTime);
  const untakenPart = new UntakenPart(memory);
  const takers = new Takers(memory, { isReady, firstDue: () => schedule.view.firstDue, now: () => deadlines.now() });
  const signals = new Signals(memory, untakenPart, takers);
  const failures = new Failures(memory);
  const takenPart = new TakenPart(memory, failures, signals);
  const schedule: Schedule = new Schedule(memory, untakenPart, signals, deadlines);
  const postponed = new Postponed(memory, schedule, takenPart);
  const revoker = new Revoker(memory, { untakenPart, takenPart, postponed, deadlines, rules });
  const leaseParts = { untakenPart, takenPart, postponed, deadlines, rules, heap, signals, revoker };
  const leases = new Leases(memory, leaseParts);
  const taker = new Taker(memory, { untakenPart, takenPart, leases, deadlines });
  const counts = new Counts(memory, untakenPart, takenPart, schedule);
  return { ...leaseParts, failures, schedule, leases, taker, counts };
}
