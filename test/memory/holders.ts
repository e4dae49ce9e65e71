/* Every structure that stores values of any length, as something that holds texts in numbered places. */
import {
  AtomicReferenceArray,
  BoundedBuffer,
  ConcurrentHashMap,
  ConcurrentHashSet,
  ConcurrentSortedMap,
  ConcurrentSortedSet,
  codecs,
  Executor,
  KeyedMutex,
  LazyList,
  LockFreeList,
  OutOfMemoryError,
  TreiberStack,
  WorkQueue,
} from 'latchless';

export interface Holder {
  /** Stores a text in a place that is empty. */
  put(place: number, text: string): void;
  /** Removes the text that was put there, and gives what was stored. A stack or queue gives its next one instead. */
  take(place: number, text: string): string;
  /** Overwrites, in a structure that can. */
  replace?(place: number, text: string): void;
}

const asText = { to: (text) => text, from: (text) => text };
const asBytes = { to: (text) => Buffer.from(text), from: (bytes) => Buffer.from(bytes).toString() };
const asObject = { to: (text) => ({ tags: [1, 2], text }), from: ({ text }) => text };

const map =
  (keyOf, { to, from } = asText) =>
  (target): Holder => {
    const put = (place, text) => void target.set(keyOf(place), to(text));
    function take(place) {
      const text = from(target.get(keyOf(place)));
      target.delete(keyOf(place));
      return text;
    }
    return { put, take, replace: put };
  };
const set = (target): Holder => ({
  put: (_, text) => void target.add(text),
  take: (_, text) => (target.delete(text) ? text : 'missing'),
});
const references = (target): Holder => ({
  put: (place, text) => void target.compareAndSet(place, null, text),
  take: (place) => target.getAndSet(place, null),
  replace: (place, text) => target.set(place, text),
});
const stack = (target): Holder => ({ put: (_, text) => target.push(text), take: () => target.pop() });
const buffer = (target): Holder => ({ put: (_, text) => target.put(text), take: () => target.take() });
const queue = (target): Holder => ({
  put: (_, text) => target.add(text),
  take() {
    const lease = target.take();
    lease.done();
    return lease.item;
  },
});

function locks(target): Holder {
  const guards = new Map();
  return {
    put: (place, text) => void guards.set(place, target.lock(text)),
    take(place, text) {
      if (target.tryLock(text)) return 'missing';
      guards.get(place).unlock();
      return text;
    },
  };
}

const PLACES = 2048;
const named = (place) => `key ${place}`;
const numbered = (place) => place;

/** The class, how it holds texts, and its options. */
const kinds = {
  'hash map': [ConcurrentHashMap, map(named)],
  'hash map of bytes': [ConcurrentHashMap, map(numbered, asBytes), { key: codecs.int32 }],
  'hash map of objects': [ConcurrentHashMap, map(named, asObject)],
  'hash set': [ConcurrentHashSet, set],
  'sorted map': [ConcurrentSortedMap, map(named)],
  'sorted set': [ConcurrentSortedSet, set],
  references: [AtomicReferenceArray, references],
  'lock-free list': [LockFreeList, set],
  'lazy list': [LazyList, set],
  stack: [TreiberStack, stack],
  buffer: [BoundedBuffer, buffer, { capacity: 1e6 }],
  'work queue': [WorkQueue, queue],
  'keyed mutex': [KeyedMutex, locks],
};

export const KINDS = Object.keys(kinds);

export function create(kind: string, maxBytes: number) {
  const [Class, , options] = kinds[kind];
  const leading = kind === 'references' ? [Math.min(PLACES, maxBytes >> 7)] : [];
  return new Class(...leading, { ...options, maxBytes });
}

export const holderOf = (kind: string, structure): Holder => kinds[kind][1](structure);

/** Serves `echo` and `textOf` in this thread until the executor is closed. */
export function servedExecutor(maxBytes: number) {
  const executor = new Executor({ maxBytes });
  return { executor, served: executor.serve({ echo: (text) => text, textOf: (length) => textOf(0, length) }) };
}

const FILLER = Array.from({ length: 997 }, (_, i) => String.fromCharCode(48 + ((i * i) % 73))).join('');

/** A text of about `length`, different for each id, in which any misplaced stretch would show. */
export const textOf = (id: number, length: number): string => `${id}:${length}:`.padEnd(length, FILLER.slice(id % 100));

/** Puts texts of `length` in one place after another until it is refused, and gives their number. */
export function fill(holder: Holder, length: number): number {
  for (let place = 0; ; place++) {
    try {
      holder.put(place, textOf(place, length));
    } catch (error) {
      if (error instanceof OutOfMemoryError) return place;
      throw error;
    }
  }
}

export function isWhole(text: string): boolean {
  const [id, length] = text.split(':', 2).map(Number);
  return text === textOf(id, length);
}
