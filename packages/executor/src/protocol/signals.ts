/* Who sleeps on which word, and the hints by which a thread that forks learns of idle ones. */
import { EventCount, type Memory } from '@latchless/core';
import { RelayEventCount } from '@latchless/core/waiting';
import { BELL_COUNT, BELLS, CLOSED, IDLE, JOINERS, SERVERS, SPINNING, TICKETS, WORK } from './layout.ts';

export class Signals {
  readonly work: RelayEventCount;
  readonly joiners: EventCount;
  private readonly memory: Memory;
  private readonly bells: EventCount[];

  constructor(memory: Memory, hasWaitingJob: () => boolean) {
    this.memory = memory;
    this.work = new RelayEventCount(memory, WORK, hasWaitingJob);
    this.joiners = new EventCount(memory, JOINERS, true);
    this.bells = Array.from({ length: BELL_COUNT }, (_, index) => new EventCount(memory, BELLS + index, false));
  }

  /** The event count at a lane's BELL. */
  bellAt(at: number): EventCount {
    return at === JOINERS ? this.joiners : (this.bells[at - BELLS] as EventCount);
  }

  /** The event count for the submitters in the thread with this number. */
  bellFor(thread: number): EventCount {
    return this.bells[thread & (BELL_COUNT - 1)] as EventCount;
  }

  /** Call it after appending a job that any server can take. */
  jobAdded(): void {
    if (this.memory.load(SPINNING) === 0) this.work.signalOne();
  }

  /** Runs a server's `spin`. It then makes up for the wake-ups that were left out meanwhile. */
  spinning<T>(spin: () => T): T {
    const { memory } = this;
    memory.store(SPINNING, 1);
    const found = spin();
    memory.store(SPINNING, 0);
    if (memory.load(WORK) & 1) this.work.relay();
    return found;
  }

  /** Call it after lowering `pending`. In a closed executor, that may end the wait of every server. */
  lessPending(): void {
    if (this.memory.load(CLOSED) !== 0) this.work.signal();
  }

  /** Makes up for any wake-up that a dead thread owed. */
  wakeAll(): void {
    this.memory.store(SPINNING, 0);
    for (const events of [this.work, this.joiners, ...this.bells]) {
      // Harmless if swapped: this wakes those that have set the flag, and `notify` the others, in either order.
      events.signal();
      // If the thread died inside a signal, the flag is clear although the waiters are still asleep.
      this.memory.notify(events.at);
    }
  }

  /** A number for a thread that begins to serve. It is never 0. */
  newTicket(): number {
    return this.memory.add(TICKETS, 2) | 1;
  }

  countServers(change: number): void {
    this.memory.add(SERVERS, change);
  }

  hasSeveralServers(): boolean {
    return this.memory.load(SERVERS) > 1;
  }

  /** Says whether the thread with this ticket would take a fork. */
  setIdle(ticket: number, isIdle: boolean): void {
    if (isIdle) this.memory.or(IDLE, bitOf(ticket));
    else this.memory.and(IDLE, ~bitOf(ticket));
  }

  /** A plain read, since every fork and join asks. A wrong answer only moves the moment at which forks are offered. */
  seemsIdle(): boolean {
    return this.memory.lendRacy()[IDLE] !== 0;
  }

  /** The number of idle threads, but for the one with this ticket. Those that stay idle say so again. */
  takeIdle(ticket: number): number {
    let count = 0;
    for (let bits = this.memory.exchange(IDLE, 0) & ~bitOf(ticket); bits !== 0; bits &= bits - 1) count++;
    return count;
  }
}

function bitOf(ticket: number): number {
  return 1 << (ticket >> 1);
}
