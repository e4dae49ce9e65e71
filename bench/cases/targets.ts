/* What latchless holds itself to. Each is a ratio of medians within one run, or a size. */
import { faster, type Reader, type Target, within } from '../harness/targets.ts';

const JAVA_MAP = 'java-ConcurrentHashMap';
const BUFFER = 'BoundedBuffer of int32, 1 producer, 1 consumer';
const GET_ALL = 'Map, getAll among 100,000 string keys, 2 threads';
const FLOAT64_BYTES = 8;

const scaling = (read: Reader, contender: string): number =>
  read('map/int32/read-only', contender, 2) / read('map/int32/read-only', contender, 1);
const slowdown = (read: Reader, contender: string): number =>
  read('map/get/int32-1m', contender, 1) / read('map/get/int32-10m', contender, 1);
const entryBytes = (read: Reader, size: string): number =>
  read(`growth/int32-${size}`, 'latchless', 1, 'bytesPerEntry');

export const targets: Target[] = [
  faster('Map, int32 → int32, 10% writes, 2 threads', ['map/int32/90-10', 2], 'latchless', 1, JAVA_MAP),
  within('Map, get of an int32, 1 thread', 'map/get/int32-100k', 'latchless', 1.5, 'Map'),
  {
    work: 'Map, read-only, 2 threads against 1',
    against: 'of the scaling of unshared Maps',
    relation: '≥',
    bound: 90,
    unit: '%',
    measure: (read) => (100 * scaling(read, 'latchless')) / scaling(read, 'Map'),
  },
  {
    work: 'Map, int32 → int32, 1 million entries',
    against: 'committed per entry',
    relation: '≤',
    bound: 48,
    unit: ' B',
    measure: (read) => entryBytes(read, '1m'),
  },
  {
    work: 'Map, from 1 to 10 million entries',
    against: 'the memory',
    relation: '≤',
    bound: 12,
    unit: '×',
    slow: true,
    measure: (read) => (10 * entryBytes(read, '10m')) / entryBytes(read, '1m'),
  },
  {
    work: 'Map, from 1 to 10 million entries',
    against: "the slowdown of Map's get",
    relation: '≤',
    bound: 1,
    unit: '×',
    slow: true,
    measure: (read) => slowdown(read, 'latchless') / slowdown(read, 'Map'),
  },
  {
    work: 'Map, attach once more',
    against: 'of a piscina.run round trip',
    relation: '≤',
    bound: 5,
    unit: '%',
    measure: (read) => (100 * read('pool/attach', 'piscina.run', 1)) / read('pool/attach', 'attach', 1),
  },
  faster(BUFFER, ['queue/int32', 2], 'BoundedBuffer', 1, 'java-ArrayBlockingQueue'),
  faster(BUFFER, ['queue/int32', 2], 'BoundedBuffer', 15, 'postMessage', 'postMessage-polled'),
  faster('SpscBuffer, item by item', ['queue/int32', 2], 'SpscBuffer', 2, 'ringbuf.js'),
  faster('SpscBuffer, in batches', ['queue/int32-batches', 2], 'SpscBuffer', 1, 'ringbuf.js'),
  faster('Tiny tasks through BoundedBuffers', ['pool/tiny-tasks', 1], 'BoundedBuffer', 50, 'piscina.run'),
  within('AtomicInteger, increment', 'atomics/uncontended', 'AtomicInteger', 1.3, 'Atomics.add'),
  { ...faster('LongAdder, 2 threads', ['atomics/contended', 2], 'LongAdder', 1, 'AtomicLong'), relation: '>' },
  within('Mutex, uncontended', 'locks/uncontended', 'Mutex', 2, 'two-atomics'),
  within('CopyOnWriteArrayList, iterating 1,000 strings', 'copy-on-write/iterate', 'CopyOnWriteArrayList', 2, 'Array'),
  {
    work: 'CopyOnWriteArrayList, pushing 20,000 float64s',
    against: 'the final data committed',
    relation: '≤',
    bound: 10,
    unit: '×',
    measure: (read) => read('copy-on-write/append', 'CopyOnWriteArrayList', 1, 'bytesPerEntry') / FLOAT64_BYTES,
  },
  faster(GET_ALL, ['map/string/read-only', 2], 'latchless-getAll', 0.5, JAVA_MAP),
];
