/*
 * A barrier whose whole state is one immutable block (roll.ts), which each change replaces by a CAS.
 *
 *   ROLL ──▶ | ROUND (a double) | BROKEN | LENGTH | group… |        group: | ROUND (a double) | OWNER | STATUS | COUNT |
 *
 * A count in one word would do for arriving. It could not say which threads are parties, nor tell a thread that wakes
 * late whether its round was released or broken, after other rounds, aborts and resets.
 *
 * Invariants
 *   B1  Fewer than `parties` waits are WAITING. The CAS that would add the last ends the round, and its caller leads.
 *   B2  A broken wait stays on the roll until its thread has left or been recovered. So a wait that is not on the roll
 *       was released, and nothing that happens later changes that.
 *   B3  The roll has a group or two for each thread, whatever the number of rounds and parties.
 *
 * Linearization points: the CAS of ROLL, or its load if nothing changes.
 *
 * Progress: lock-free, but for the wait itself.
 */
import {
  type Address,
  BODY,
  backOff,
  EventCount,
  LINE,
  type Memory,
  NIL,
  Region,
  ROOT,
  type Shield,
  thisOwner,
  tuning,
} from '@latchless/core';
import { arrive, breakUp, evict, type Group, INTACT, leave, type Roll, reset, statusOf } from './roll.ts';

const ROLL = ROOT;
const GATE = ROOT + LINE;

const ROUND = BODY;
const BROKEN = BODY + 2;
const LENGTH = BODY + 3;
const GROUPS = BODY + 4;

const OWNER = 2;
const STATUS = 3;
const COUNT = 4;
const GROUP_WORDS = 5;

/** What came of arriving: the barrier is broken, this wait completed the round, or it has to wait. */
export type Arrival =
  | { readonly outcome: 'broken'; readonly cause: number }
  | { readonly outcome: 'led' }
  | { readonly outcome: 'waiting'; readonly round: number };

export class Barrier {
  readonly region: Region;
  readonly gate: EventCount;
  private readonly memory: Memory;
  private readonly owner: number = thisOwner();

  constructor(memory: Memory) {
    this.memory = memory;
    this.region = new Region(memory);
    this.gate = new EventCount(memory, GATE, false);
  }

  arrive(parties: number): Arrival {
    const [before, after] = this.change((roll) => arrive(roll, this.owner, parties));
    if (before.broken !== INTACT) return { outcome: 'broken', cause: before.broken };
    return after.round === before.round ? { outcome: 'waiting', round: before.round } : { outcome: 'led' };
  }

  isOver(round: number): boolean {
    const shield = this.region.enter();
    try {
      return this.memory.readDouble(shield.protect(0, ROLL) + ROUND) !== round;
    } finally {
      shield.exit();
    }
  }

  /** Ends a wait that has arrived in `round`, and gives the status that it had. If that is `WAITING`, it has withdrawn. */
  leave(round: number): number {
    const [before] = this.change((roll) => leave(roll, this.owner, round));
    return statusOf(before, this.owner, round);
  }

  breakUp(cause: number): void {
    this.change((roll) => breakUp(roll, cause));
  }

  reset(): void {
    this.change(reset);
  }

  look(): Roll {
    return this.change((roll) => roll)[0];
  }

  recover(dead: number): void {
    this.region.recover(dead);
    this.change((roll) => evict(roll, dead));
    // It may have died between ending a round and saying so.
    this.gate.signal();
  }

  private change(step: (roll: Roll) => Roll): [before: Roll, after: Roll] {
    const shield = this.region.enter();
    try {
      for (let round = 0; ; backOff(round++)) {
        const block = shield.protect(0, ROLL) as Address;
        const before = this.read(block);
        const after = step(before);
        if (after === before || shield.publish(ROLL, block, this.write(shield, after), block)) {
          if (after.round !== before.round) this.gate.signal();
          return [before, after];
        }
        shield.discard();
      }
    } finally {
      shield.exit();
    }
  }

  private read(block: Address): Roll {
    const { memory } = this;
    if (block === NIL) return { round: tuning.counterStart, broken: INTACT, groups: [] };
    const groups: Group[] = [];
    for (let at = block + GROUPS, left = memory.read(block + LENGTH); left > 0; at += GROUP_WORDS, left--) {
      groups.push({
        owner: memory.read(at + OWNER),
        round: memory.readDouble(at),
        status: memory.read(at + STATUS),
        count: memory.read(at + COUNT),
      });
    }
    return { round: memory.readDouble(block + ROUND), broken: memory.read(block + BROKEN), groups };
  }

  private write(shield: Shield, { round, broken, groups }: Roll): Address {
    const { memory } = this;
    const block = shield.allocate(GROUPS - BODY + groups.length * GROUP_WORDS);
    memory.writeDouble(block + ROUND, round);
    memory.write(block + BROKEN, broken);
    memory.write(block + LENGTH, groups.length);
    let at = block + GROUPS;
    for (const group of groups) {
      memory.writeDouble(at, group.round);
      memory.write(at + OWNER, group.owner);
      memory.write(at + STATUS, group.status);
      memory.write(at + COUNT, group.count);
      at += GROUP_WORDS;
    }
    return block;
  }
}
