import { Mutex } from 'latchless';
import type { SetContender, SetSubject } from '../../workloads/sorted-set.ts';

/** A node is a value and the index of the next node, 0 at the end. The head's first word holds the size. */
const NEXT = 1;
const HEAD = 0;
const SIZE = 0;
/** The first free node. */
const FREE = 2;
const FIRST_NODE = 4;

/**
 * A sorted linked list under one `Mutex`. The lock lets it use plain reads and a simple free list, and it holds only
 * int32s in packed nodes allocated beforehand, so it is the fastest list that one lock can give.
 */
export const mutexList: SetContender<{ lock: Mutex['handle']; words: Int32Array }> = {
  name: 'one-Mutex',
  create({ members }) {
    const words = new Int32Array(new SharedArrayBuffer((FIRST_NODE + 4 * members) * 4));
    for (let node = FIRST_NODE; node < words.length; node += 2) release(words, node);
    return { lock: new Mutex().handle, words };
  },
  open: ({ lock, words }) => new LockedList(Mutex.attach(lock), words),
};

function release(words: Int32Array, node: number): void {
  words[node + NEXT] = words[FREE] as number;
  words[FREE] = node;
}

class LockedList implements SetSubject {
  readonly #mutex: Mutex;
  readonly #words: Int32Array;

  constructor(mutex: Mutex, words: Int32Array) {
    this.#mutex = mutex;
    this.#words = words;
  }

  get size(): number {
    return this.#mutex.withLock(() => this.#words[SIZE] as number);
  }

  has(value: number): boolean {
    return this.#visit(value, 0);
  }

  add(value: number): boolean {
    return !this.#visit(value, 1);
  }

  delete(value: number): boolean {
    return this.#visit(value, -1);
  }

  /** Whether `value` was a member. Adds it if `change` is 1 and deletes it if -1. */
  #visit(value: number, change: number): boolean {
    const words = this.#words;
    const guard = this.#mutex.lock();
    let before = HEAD;
    let node = words[HEAD + NEXT] as number;
    while (node !== 0 && (words[node] as number) < value) {
      before = node;
      node = words[node + NEXT] as number;
    }
    const found = node !== 0 && words[node] === value;
    if (change > 0 && !found) {
      const added = words[FREE] as number;
      words[FREE] = words[added + NEXT] as number;
      words[added] = value;
      words[added + NEXT] = node;
      words[before + NEXT] = added;
      (words[SIZE] as number)++;
    } else if (change < 0 && found) {
      words[before + NEXT] = words[node + NEXT] as number;
      release(words, node);
      (words[SIZE] as number)--;
    }
    guard.unlock();
    return found;
  }
}
