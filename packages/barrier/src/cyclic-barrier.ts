import {
  type AsyncWaitOptions,
  Attachment,
  asyncLimit,
  blockingLimit,
  checkInteger,
  createGrowable,
  type Handle,
  type MemoryStats,
  openHandle,
  type Preview,
  Structure,
  type WaitOptions,
  waitFor,
  waitForAsync,
} from '@latchless/core';
import { BrokenBarrierError } from '@latchless/core/errors';
import { REFERENCE_BYTES } from '@latchless/core/internals';
import { unwatchAbort, watchAbort } from '@latchless/core/waiting';
import { Barrier } from './barrier.ts';
import { ABORTED, EXITED, INTACT, PASSED, WAITING, waitingIn } from './state.ts';

const KIND = 'CyclicBarrier';
const MOST_PARTIES = 0x7fffffff;

/** The handle of a {@link CyclicBarrier}. */
export type CyclicBarrierHandle = Handle<'CyclicBarrier'>;

/** A meeting point for a fixed number of parties, which all go on when the last has come. It can be used again. */
export class CyclicBarrier extends Structure<CyclicBarrierHandle> {
  readonly #barrier: Barrier;
  readonly #parties: number;

  /** Makes a barrier at which `parties` waits make a round. */
  constructor(parties: number) {
    const shared =
      (parties as unknown) instanceof Attachment ? (parties as unknown as Attachment<number>) : create(parties);
    super(shared);
    this.#barrier = new Barrier(shared.memory);
    this.#parties = shared.handle.details;
  }

  /** The barrier behind a handle. */
  static attach(handle: CyclicBarrierHandle): CyclicBarrier {
    return new CyclicBarrier(openHandle(KIND, handle) as never);
  }

  /** The number of waits that make a round. */
  get parties(): number {
    return this.#parties;
  }

  /** The number of waits in the present round. */
  get waiting(): number {
    return waitingIn(this.#barrier.snapshot());
  }

  /** Whether it was aborted, or a party has exited, since the last {@link reset}. */
  get broken(): boolean {
    return this.#barrier.snapshot().broken !== INTACT;
  }

  /**
   * Blocks the thread until all parties have come, and gives `true` to the last of them. Throws `BrokenBarrierError`,
   * or `TimeoutError` after withdrawing from the round.
   */
  wait(options?: WaitOptions): boolean {
    const limit = blockingLimit('wait', options);
    const round = this.#arrive();
    if (round === undefined) return true;
    let failure: unknown;
    try {
      waitFor(this.#barrier.events, () => this.#barrier.isOver(round) || undefined, limit, 'wait');
    } catch (error) {
      failure = error;
    }
    return outcomeOf(this.#barrier.leave(round), failure);
  }

  /** As {@link wait}, without blocking. Each call is a party, so one thread can be several. */
  async waitAsync(options?: AsyncWaitOptions): Promise<boolean> {
    const limit = asyncLimit('waitAsync', options);
    const round = this.#arrive();
    if (round === undefined) return true;
    let status: number | undefined;
    let failure: unknown;
    const leave = (): number => (status ??= this.#barrier.leave(round));
    try {
      // Withdraw as soon as the signal is aborted. A microtask later, another arrival could have counted this wait.
      if (limit.signal) watchAbort(limit.signal, leave);
      await waitForAsync(this.#barrier.events, () => this.#barrier.isOver(round) || undefined, limit, 'waitAsync');
    } catch (error) {
      failure = error;
    }
    if (limit.signal) unwatchAbort(limit.signal, leave);
    return outcomeOf(leave(), failure);
  }

  /** Breaks the barrier: present and later waits throw `BrokenBarrierError`, until {@link reset}. */
  abort(): void {
    this.#barrier.breakBarrier(ABORTED);
  }

  /** Makes the barrier as new. Present waits throw `BrokenBarrierError`. */
  reset(): void {
    this.#barrier.reset();
  }

  /** How much shared memory the barrier takes. */
  stats(): MemoryStats {
    return this.#barrier.region.stats();
  }

  /** @internal */
  protected preview(): Preview {
    const state = this.#barrier.snapshot();
    return { contents: { parties: this.#parties, waiting: waitingIn(state), broken: state.broken !== INTACT } };
  }

  /** The round to wait in, or `undefined` if this wait has completed it. */
  #arrive(): number | undefined {
    const arrival = this.#barrier.arrive(this.#parties);
    if (arrival.outcome === 'broken') throw brokenBy(arrival.cause);
    return arrival.outcome === 'waiting' ? arrival.round : undefined;
  }
}

function create(parties: unknown): Attachment<number> {
  return createGrowable(KIND, undefined, checkInteger('parties', parties, 1, MOST_PARTIES), REFERENCE_BYTES);
}

/** A wait that gave up too late to withdraw has been counted, and must pass like the others. */
function outcomeOf(status: number, failure: unknown): false {
  if (status === PASSED) return false;
  throw status === WAITING ? failure : brokenBy(status);
}

function brokenBy(cause: number): BrokenBarrierError {
  if (cause === ABORTED) return new BrokenBarrierError('The barrier was aborted, and stays broken until reset()');
  if (cause === EXITED) return new BrokenBarrierError('A party has exited, and the barrier stays broken until reset()');
  return new BrokenBarrierError('The barrier was reset during this wait');
}
