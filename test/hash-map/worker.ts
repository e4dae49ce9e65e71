import { ConcurrentHashMap, ConcurrentHashSet } from 'latchless';
import { seededRandom } from '../support/random.ts';

const keyOf = (i, strings) => (strings ? `key ${i}` : i);

/** Holds each task until all have started, so that they overlap. */
function together(gate: Int32Array, parties: number) {
  Atomics.add(gate, 0, 1);
  Atomics.notify(gate, 0);
  for (let seen = Atomics.load(gate, 0); seen < parties; seen = Atomics.load(gate, 0)) Atomics.wait(gate, 0, seen);
}

export function increment({ handle, gate, parties, strings, keys, rounds }) {
  const map = ConcurrentHashMap.attach(handle);
  together(gate, parties);
  for (let i = 0; i < keys * rounds; i++) {
    if (i % 7 === 0) map.merge(keyOf(i % keys, strings), 1, (a, b) => a + b);
    else map.increment(keyOf(i % keys, strings));
  }
}

export function race({ handle, setHandle, gate, parties, strings, keys, id }) {
  const map = ConcurrentHashMap.attach(handle);
  const set = ConcurrentHashSet.attach(setHandle);
  together(gate, parties);
  const won = [];
  let added = 0;
  for (let i = 0; i < keys; i++) {
    if (map.putIfAbsent(keyOf(i, strings), id) === undefined) won.push(i);
    if (set.add(keyOf(i, strings))) added++;
  }
  return { won, added };
}

/** Grows and shrinks the table until the gate's second word is set, counting its rounds in the third. */
export function swell({ handle, gate, parties, strings, id }) {
  const map = ConcurrentHashMap.attach(handle);
  together(gate, parties);
  while (Atomics.load(gate, 1) === 0) {
    for (let i = 0; i < 5000; i++) map.set(keyOf(1e6 * (id + 1) + i, strings), -1);
    for (let i = 0; i < 5000; i++) map.delete(keyOf(1e6 * (id + 1) + i, strings));
    Atomics.add(gate, 2, 1);
  }
}

/** Reads keys as the port names them, from a map that it attached while that was empty. */
export async function follow({ handle, port }) {
  const map = ConcurrentHashMap.attach(handle);
  port.postMessage(map.size);
  const count = await new Promise((resolve) => port.once('message', resolve));
  let found = 0;
  for (let i = 0; i < count; i++) if (map.get(`key ${i}`) === i) found++;
  for (let i = 0; i < 2000; i++) {
    map.set(`reply ${i}`, i);
    port.postMessage(`reply ${i}`);
  }
  return found;
}

/** Reads, and moves a key of its own along. */
export function slide({ handle, gate, parties, strings, id, writes }) {
  const map = ConcurrentHashMap.attach(handle);
  together(gate, parties);
  let found = 0;
  for (let i = 1; i <= 20_000; i++) {
    if (map.get(keyOf(0, strings)) !== undefined) found++;
    if (writes) map.set(keyOf(i * parties + id, strings), 1).delete(keyOf(i * parties + id, strings));
  }
  return found;
}

export function overflow({ handle }) {
  ConcurrentHashMap.attach(handle).set('large', 'x'.repeat(10_000));
}

/**
 * Writes until it is terminated. Keys below 64 are its lane's own: it acknowledges each write to them in `acks`, after
 * the write. The others are shared, come and go, and keep the table migrating.
 */
export function toil({ handle, strings, lane, acks, seed }) {
  const map = ConcurrentHashMap.attach(handle);
  const random = seededRandom(seed);
  for (;;) {
    const own = lane * 16 + random(16);
    const version = Atomics.load(acks, own) + 1;
    map.set(keyOf(own, strings), `${own} ${version} `.repeat(4));
    Atomics.store(acks, own, version);
    const shared = 64 + random(2000);
    map.set(keyOf(shared, strings), `${shared} 0 `.repeat(4));
    const found = map.getAndDelete(keyOf(shared, strings));
    if (found !== undefined && found !== `${shared} 0 `.repeat(4)) throw new Error(`Corrupt value ${found}`);
    Atomics.add(acks, 64 + lane, 1);
  }
}
