import { CopyOnWriteArrayList, CopyOnWriteArraySet, CopyOnWriteMap, errorCode } from 'latchless';
import { seededRandom } from '../support/random.ts';

/** Writes to all three, and checks that no read sees half of a write. Gives the members that this task added first. */
export function contend({ handles, id, rounds, seed }) {
  const random = seededRandom(seed);
  const list = CopyOnWriteArrayList.attach(handles.list);
  const set = CopyOnWriteArraySet.attach(handles.set);
  const map = CopyOnWriteMap.attach(handles.map);
  const won = [];
  for (let i = 0; i < rounds; i++) {
    list.push(`${id} ${i}`, `${id} ${i}`);
    if (list.snapshot().some((item, at, all) => item !== all[at ^ 1])) throw new Error('A pair was split');
    if (i % 10 !== 0 && list.removeIf((item) => item === `${id} ${i}`) !== 2) throw new Error('A pair was lost');
    if (set.add(i)) won.push(i);
    const [from, to] = [random(4), random(4)];
    map.update((copy) =>
      copy
        .set(from, copy.get(from) - 1)
        .set(to, copy.get(to) + 1)
        .set('moves', copy.get('moves') + 1),
    );
    const accounts = map.snapshot();
    if ([0, 1, 2, 3].reduce((sum, key) => sum + accounts.get(key), 0) !== 0) throw new Error('A transfer was split');
  }
  return won;
}

/** Keeps a list at its limit. A push may fail and a removal may not. Gives the change in length and the failures. */
export function crowd({ handle, rounds }) {
  const list = CopyOnWriteArrayList.attach(handle);
  let [added, refused] = [0, 0];
  for (let i = 0; i < rounds; i++) {
    try {
      list.push('x'.repeat(200));
      added++;
    } catch (error) {
      if (errorCode(error) !== 'ERR_OUT_OF_MEMORY') throw error;
      refused++;
      list.removeAt(0);
      added--;
    }
  }
  return { added, refused };
}

/** Raises every value by one in each step, for ever, and acknowledges each step. */
export function toil({ handle, acks }) {
  const list = CopyOnWriteArrayList.attach(handle);
  for (;;) {
    list.update((values) => values.map((value) => value + 1));
    Atomics.add(acks, 0, 1);
  }
}

export function lookUp({ handle, key }) {
  return CopyOnWriteMap.attach(handle).get(key);
}
