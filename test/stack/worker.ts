import { TreiberStack } from 'latchless';
import { seededRandom } from '../support/random.ts';

/** Pushes `count` items of its own, and gives those that it popped or drained meanwhile. */
export function mix({ handle, thread, count, seed }) {
  const stack = TreiberStack.attach(handle);
  const random = seededRandom(seed);
  const taken = [];
  for (let i = 0; i < count; i++) {
    stack.push(thread * count + i);
    if (random(200) === 0) {
      const items = stack.drain();
      const last = [];
      for (const item of items) {
        const owner = Math.floor(item / count);
        if (item >= last[owner]) throw new Error(`${item} lay below ${last[owner]}`);
        last[owner] = item;
        taken.push(item);
      }
    } else if (random(4) > 0) taken.push(stack.pop());
  }
  return taken.filter((item) => item !== undefined);
}

/** Takes tokens and gives them back, for ever. */
export function juggle({ handle, laps }) {
  const stack = TreiberStack.attach(handle);
  for (;;) {
    stack.push(stack.pop());
    Atomics.add(laps, 0, 1);
  }
}
