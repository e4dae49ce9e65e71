import * as latchless from 'latchless';

const { codecs } = latchless;
const text = (random) => 'x'.repeat(random(8) === 0 ? 3000 : random(40));
const count = (structure) => [...structure].length;

function map(create, key) {
  const calls = [
    (map, random) => map.set(key(random), text(random)),
    (map, random) => map.delete(key(random)),
    (map, random) => map.get(key(random)),
    (map, random) => map.compute(key(random), (old) => (old === undefined ? text(random) : undefined)),
  ];
  function empty(map) {
    map.clear();
    for (let i = 0; i < 50; i++)
      map
        .set(
          key(() => 0),
          '',
        )
        .delete(key(() => 0));
  }
  return { create, call: (map, random) => calls[random(4)](map, random), count, empty };
}

const list = (List) => ({
  create: () => new List(),
  blocks: List !== latchless.LockFreeList,
  call: (list, random) => list[['add', 'delete', 'has'][random(3)]](random(8)),
  count,
  empty(list) {
    for (const value of [...list]) list.delete(value);
  },
});

const buffer = (value, item) => ({
  create: () => new latchless.BoundedBuffer({ capacity: 20, value }),
  call: (buffer, random) =>
    [() => buffer.offer(item(random)), () => buffer.poll(), () => buffer.offerAll([item(random), item(random)])][
      random(3)
    ](),
  empty(buffer) {
    const { size } = buffer;
    if (buffer.drain().length !== size) throw new Error('The size is wrong');
    buffer.offerAll([item(() => 1), item(() => 1)]);
    buffer.drain();
  },
  // The last segment may come from a free block that is a little longer.
  slack: 16,
});

const intKey = (random) => random(200);
const stringKey = (random) => `key ${random(200)}`;

export const subjects = {
  'a map with int32 keys': map(() => new latchless.ConcurrentHashMap({ key: codecs.int32 }), intKey),
  'a map with string keys': map(() => new latchless.ConcurrentHashMap(), stringKey),
  'a sorted map': map(() => new latchless.ConcurrentSortedMap(), stringKey),
  'transactions on a sorted map': {
    ...map(() => new latchless.ConcurrentSortedMap(), stringKey),
    call: (map, random) =>
      map.transaction((tx) => {
        for (const [key] of tx.range({ gte: stringKey(random), limit: random(8) })) tx.delete(key);
        for (let left = random(8); left > 0; left--) tx.set(stringKey(random), text(random));
      }),
  },
  // Its queues and its memory of evicted keys keep a few short blocks, however many rounds there are.
  'a cache': { ...map(() => new latchless.ConcurrentCache({ maxEntries: 20 }), stringKey), slack: 512 },
  'a work queue': {
    create: () => new latchless.WorkQueue({ leaseTime: 1, maxAttempts: Infinity }),
    call: (queue, random) => (random(2) ? queue.add(text(random)) : queue.poll()?.[random(4) ? 'done' : 'retry']()),
    empty(queue) {
      queue.add('');
      // A lease whose holder was thrown out ends with its time.
      while (queue.pending > 0) queue.poll()?.done();
    },
  },
  'a work queue with keys and delays': {
    create: () => new latchless.WorkQueue({ leaseTime: 1, maxAttempts: Infinity, retryDelay: 1, maxRetryDelay: 1 }),
    call(queue, random) {
      if (random(2))
        return queue.forget(random(20)) || queue.addOnce(text(random), { key: random(20), delay: random(2) });
      return queue.poll()?.[random(4) ? 'done' : 'retry']();
    },
    empty(queue) {
      for (let key = 0; key < 20; key++) queue.forget(key);
      queue.add('');
      while (queue.pending > 0) queue.poll()?.done();
    },
  },
  'a buffer of int32': buffer(codecs.int32, intKey),
  'a buffer of strings': buffer(codecs.string, text),
  'a broadcast': {
    create: () => new latchless.Broadcast({ capacity: 3 }),
    call: (broadcast, random) =>
      random(2) ? broadcast.publish(text(random)) : broadcast.subscribe({ replay: 2 }).poll(),
    empty(broadcast) {
      for (let i = 0; i < broadcast.capacity; i++) broadcast.publish(0);
    },
  },
  'a stack': {
    create: () => new latchless.TreiberStack(),
    call: (stack, random) => (random(2) ? stack.push(text(random)) : random(8) ? stack.pop() : stack.drain()),
    empty: (stack) => stack.drain(),
  },
  'a reference': {
    create: () => new latchless.AtomicReference('start'),
    call: (reference, random) => (random(2) ? reference.set(text(random)) : reference.updateAndGet(() => text(random))),
    empty: (reference) => reference.set(1),
  },
  'a copy-on-write list': {
    create: () => new latchless.CopyOnWriteArrayList(),
    call: (list, random) =>
      list.length < random(10) ? list.push(text(random)) : list.update((items) => items.slice(1)),
    empty: (list) => list.clear(),
  },
  'a keyed mutex': {
    create: () => new latchless.KeyedMutex(),
    call(locks, random) {
      const guard = random(2) ? locks.lock(stringKey(random)) : locks.lockAll([stringKey(random), text(random)]);
      guard.unlock();
    },
    empty(locks) {
      if (locks.toJSON().locked.length > 0) throw new Error('A key is left held');
    },
  },
  OptimisticList: list(latchless.OptimisticList),
  LazyList: list(latchless.LazyList),
  LockFreeList: list(latchless.LockFreeList),
};
