import { type Attachment, createGrowable, type Handle, openHandle, type Preview, Structure } from '@latchless/core';
import type { ExclusiveLock, Lock } from './lock.ts';
import { attached, describeLock } from './open.ts';
import { READ_WRITE_BYTES, Readers } from './readers.ts';
import { Reading } from './reading.ts';
import { Side, WriteSide } from './sides.ts';
import { LockState, TRY_MODE } from './state.ts';
import { Writing } from './writing.ts';

const KIND = 'ReadWriteLock';

/** The handle of a {@link ReadWriteLock}. */
export type ReadWriteLockHandle = Handle<'ReadWriteLock'>;

/** A lock for any number of readers or one writer. A waiting writer keeps new readers out, so it does not starve. */
export class ReadWriteLock extends Structure<ReadWriteLockHandle> {
  readonly #readers: Readers;
  readonly #state: LockState;
  readonly #read: Side;
  readonly #write: WriteSide;

  /** Makes a free lock in new shared memory. */
  constructor();
  /** @internal */
  constructor(opened: Attachment);
  constructor(opened?: Attachment) {
    const shared = attached(KIND, opened) ?? createGrowable(KIND, undefined, undefined, READ_WRITE_BYTES);
    super(shared);
    const state = new LockState(shared.memory);
    const readers = new Readers(state);
    this.#state = state;
    this.#readers = readers;
    this.#read = new Side(new Reading(state, readers), () => ({ locked: !readers.allLeft(TRY_MODE) }));
    this.#write = new WriteSide(new Writing(state, readers), () => describeLock(state.memory));
  }

  /** The lock behind a handle. */
  static attach(handle: ReadWriteLockHandle): ReadWriteLock {
    return new ReadWriteLock(openHandle(KIND, handle));
  }

  /** The side that many may hold at once. A read hold cannot be turned into a write hold. */
  get readLock(): Lock {
    return this.#read;
  }

  /** The side that excludes everybody else. */
  get writeLock(): ExclusiveLock {
    return this.#write;
  }

  /** @internal */
  protected preview(): Preview {
    const { locked, ownerDied } = describeLock(this.#state.memory);
    return { contents: { readLocked: !this.#readers.allLeft(TRY_MODE), writeLocked: locked, ownerDied } };
  }
}
