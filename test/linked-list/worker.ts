import { LazyList, LockFreeList, OptimisticList } from 'latchless';
import { seededRandom } from '../support/random.ts';

const classes = { OptimisticList, LazyList, LockFreeList };

/** Adds and deletes the keys 0 to 99 at random. Gives, for each, the successful adds less the successful deletes. */
export function churn({ kind, handle, calls, seed }) {
  const random = seededRandom(seed);
  const list = classes[kind].attach(handle);
  const net = Array(100).fill(0);
  for (let i = 0; i < calls; i++) {
    const key = random(100);
    net[key] += random(2) === 0 ? +list.add(key) : -list.delete(key);
    if (i % 1000 !== 0) continue;
    const seen = [...list];
    if (seen.some((member, at) => member <= seen[at - 1])) throw new Error(`Out of order: ${seen}`);
    if (seen.filter((member) => !Number.isInteger(member)).length !== 3)
      throw new Error(`A member was missed: ${seen}`);
  }
  return net;
}

export const keyOf = (lane, step) => `lane ${lane} step ${step}`;

/** Moves this lane's key on for ever: each step adds the next, deletes the last, and is acknowledged. */
export function toil({ handle, lane, acks }) {
  const list = LockFreeList.attach(handle);
  for (let step = Atomics.load(acks, lane); ; Atomics.store(acks, lane, ++step)) {
    if (!list.add(keyOf(lane, step + 1)) || !list.delete(keyOf(lane, step))) throw new Error(`Step ${step} failed`);
  }
}

/** Looks for the `fixed` members, and adds and deletes keys of many lengths, so that nodes are reused for text. */
export function mingle({ kind, handle, fixed, lane, calls, seed }) {
  const random = seededRandom(seed);
  const list = classes[kind].attach(handle);
  for (let i = 0; i < calls; i++) {
    const [member, at] = [fixed[random(fixed.length)], random(fixed.length >> 1)];
    // A key of 8 KiB is freed at once. The text looks like links and the headers of numbers.
    const filler = '\0\x01\0\0\x01\0\0\0'.repeat(random(20) === 0 ? 1024 : random(12));
    const key = random(2) === 0 ? at + (lane + 1) / 8 : `${at} ${lane} ${filler}`;
    const results = [list.add(key), list.has(member), list.has(key), list.delete(key), !list.has(key)];
    if (results.includes(false)) throw new Error(`Round ${i} of seed ${seed} gave ${results}`);
  }
}
