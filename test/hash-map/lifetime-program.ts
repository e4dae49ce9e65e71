import {
  AtomicReference,
  BoundedBuffer,
  ConcurrentHashMap,
  CopyOnWriteMap,
  codecs,
  errorCode,
  LockFreeList,
  ReadWriteLock,
  TreiberStack,
} from 'latchless';

const programs = {
  /** Peak memory in MiB after 200 maps of 16 MiB, all made and dropped in one synchronous loop. */
  large() {
    const value = new Uint8Array(1 << 20).fill(1);
    for (let round = 0; round < Number(process.argv[3]); round++) {
      const map = ConcurrentHashMap.attach(new ConcurrentHashMap({ key: codecs.int32, value: codecs.bytes }).handle);
      for (let i = 0; i < 16; i++) map.set(i, value);
    }
    return process.resourceUsage().maxRSS / 1024;
  },
  /** The same after many maps of one value of 1 MiB, which die young. */
  small(rounds) {
    const value = new Uint8Array(1 << 20).fill(1);
    for (let round = 0; round < rounds; round++) new ConcurrentHashMap({ value: codecs.bytes }).set(1, value);
    return process.resourceUsage().maxRSS / 1024;
  },
  /** With few addresses to be had: each structure's `maxBytes` in MiB, and the errors for 1 GiB and for one too many. */
  cramped() {
    const maps = [1, 2, 3].map((n) => new ConcurrentHashMap().set(n, 'text'.repeat(10_000)));
    const others = [new BoundedBuffer({ capacity: 9 }), new CopyOnWriteMap(), new TreiberStack(), new LockFreeList()];
    const kept = [...maps, ...others, new AtomicReference(1), new ReadWriteLock()];
    let refusal: string;
    try {
      new ConcurrentHashMap({ maxBytes: 2 ** 30 });
    } catch (error) {
      refusal = error.message;
    }
    const sizes = kept.slice(0, -1).map((thing) => thing.stats().maxBytes / 2 ** 20);
    const dropped = Array.from({ length: 20 }, () => new ConcurrentHashMap().stats().maxBytes / 2 ** 20);
    try {
      for (;;) kept.push(new ConcurrentHashMap().set(1, 1));
    } catch (error) {
      return { sizes, dropped, refusal, count: kept.length, ending: error.message };
    }
  },
  /** The memory of 1 MiB maps after a million distinct keys have each been read, set and deleted. */
  churn() {
    return [codecs.int32, codecs.string].map((key) => {
      const map = new ConcurrentHashMap({ key, value: codecs.int32, maxBytes: 1 << 20 });
      for (let i = 0; i < 1_000_000; i++) {
        const k = key === codecs.int32 ? i : `key ${i}`;
        if (map.get(k) !== undefined || !map.set(k, i).delete(k)) throw new Error(`Wrong at ${k}`);
      }
      return map.stats();
    });
  },
  /** The growth in bytes of the shared memory, and in MiB of the heap, after many attachments. */
  attach() {
    const map = ConcurrentHashMap.from([['k', 0]]);
    const measure = () => {
      globalThis.gc();
      return [map.stats().usedBytes, process.memoryUsage().heapUsed / 2 ** 20];
    };
    const before = measure();
    for (let i = 0; i < 100_000; i++) ConcurrentHashMap.attach(map.handle).increment('k');
    return measure().map((value, i) => value - before[i]);
  },
  /** How keeping 40,000 maps ends, and whether `more` can be made once they are dropped. */
  many(more = 40_000) {
    const kept = [];
    let ending = 'no limit';
    try {
      while (kept.length < 40_000) kept.push(new ConcurrentHashMap());
    } catch (error) {
      ending = `${errorCode(error)} after ${Math.floor(kept.length / 10_000)} myriad: ${error.message}`;
    }
    kept.length = 0;
    for (let i = 0; i < more; i++) new ConcurrentHashMap();
    return ending;
  },
};

console.log(JSON.stringify(programs[process.argv[2]](...process.argv.slice(3).map(Number))));
