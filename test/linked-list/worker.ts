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
