/* What the threads that are about to die do, and what must be true afterwards. */
import { BoundedBuffer, ConcurrentHashMap, codecs } from 'latchless';

/** Keys below this are overwritten by their lane alone. The others come and go, so that tables are replaced. */
const OWNED = 8;
const CHURNED = 300;
const CAPACITY = 64;

/** Words of `acks`, for each lane: the version of each owned key, then these. */
const OFFERED = OWNED;
const POLLED = OWNED + 1;
export const CALLS = OWNED + 2;
export const ACK_WORDS = OWNED + 3;

/** Mostly small, sometimes a page. */
const textOf = (key, version) => `${key}:${version} `.repeat(version % 8 === 0 ? 600 : 1 + (version % 5));

export function create() {
  const map = new ConcurrentHashMap({ key: codecs.string, value: codecs.string });
  const buffer = new BoundedBuffer({ capacity: CAPACITY, value: codecs.string });
  return { map, buffer, acks: new Int32Array(new SharedArrayBuffer(4 * ACK_WORDS)) };
}

export const handlesOf = ({ map, buffer, acks }) => ({ map: map.handle, buffer: buffer.handle, acks });

export function open({ map, buffer, acks }) {
  return { map: ConcurrentHashMap.attach(map), buffer: BoundedBuffer.attach(buffer), acks };
}

/** One call, acknowledged once it has returned. */
export function step({ map, buffer, acks }, random) {
  const choice = random(8);
  // The churned keys fill up and empty in turn.
  const filling = (acks[CALLS] >> 13) % 2 === 0;
  if (choice < 2) {
    const key = random(OWNED);
    map.set(`own ${key}`, textOf(key, acks[key] + 1));
    acks[key]++;
  } else if (choice < 4) {
    const key = `churn ${random(CHURNED)}`;
    if (filling === random(50) > 0) map.set(key, textOf(0, random(100)));
    else map.delete(key);
  } else if (choice < 5) map.get(`own ${random(OWNED)}`);
  else if (choice < 7) {
    if (buffer.offer(textOf('item', acks[OFFERED] + 1))) acks[OFFERED]++;
  } else {
    const items = buffer.drain(1 + random(3));
    for (const item of items) expectItem(item, ++acks[POLLED]);
  }
  Atomics.add(acks, CALLS, 1);
}

function expectItem(item, number) {
  if (item !== textOf('item', number)) throw new Error(`Item ${number} is "${item?.slice(0, 30)}"`);
}

/** Throws unless every acknowledged write is there and the last call happened wholly or not at all. Notes which. */
export function audit({ map, buffer, acks }) {
  for (let key = 0; key < OWNED; key++) {
    const value = map.get(`own ${key}`);
    if (value === textOf(key, acks[key] + 1)) acks[key]++;
    else if (value !== (acks[key] === 0 ? undefined : textOf(key, acks[key]))) throw new Error(`Key ${key} is wrong`);
  }
  const oldest = buffer.peek();
  const { size } = buffer;
  // An interrupted drain has taken up to three items, or an interrupted offer has added one.
  const polled = oldest === undefined ? acks[OFFERED] : Number(/\d+/.exec(oldest)[0]) - 1;
  const [taken, added] = [polled - acks[POLLED], polled + size - acks[OFFERED]];
  if (taken < 0 || taken > 3 || added < 0 || added > 1) throw new Error(`${taken} items went and ${added} came`);
  acks[POLLED] += taken;
  acks[OFFERED] += added;
}

/** Empties both structures, checking their sizes, and gives the bytes that they still use. */
export function emptied({ map, buffer, acks }) {
  const keys = [...map.keys()].length;
  if (keys !== map.size) throw new Error(`The size is ${map.size}, with ${keys} keys`);
  map.clear();
  for (const item of buffer.drain()) expectItem(item, ++acks[POLLED]);
  // Brings the table and the last segment back to their first lengths.
  for (let i = 0; i < 100; i++) map.set('last', '').delete('last');
  buffer.offerAll(['a', 'b']);
  buffer.drain();
  return map.stats().usedBytes + buffer.stats().usedBytes;
}
