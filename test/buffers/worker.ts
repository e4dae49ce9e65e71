import { BoundedBuffer, SpscBuffer } from 'latchless';
import { seededRandom } from '../support/random.ts';

const attach = (handle) => (handle.latchless === 'SpscBuffer' ? SpscBuffer : BoundedBuffer).attach(handle);

/** An item is its producer and its number, as an integer or as text. */
const PER_PRODUCER = 2 ** 24;

/** Sends `count` items in every way there is, or fewer if the buffer closes. `sent[producer]` counts those accepted. */
export function produce({ handle, producer, count, text, seed, sent }) {
  const buffer = attach(handle);
  const random = seededRandom(seed);
  const itemOf = (i) => (text ? `${producer * PER_PRODUCER + i}` : producer * PER_PRODUCER + i);
  for (let i = 0; i < count; Atomics.store(sent, producer, i)) {
    if (random(8) === 0) {
      const batch = Array.from({ length: Math.min(count - i, random(12)) }, (_, k) => itemOf(i + k));
      i += buffer.offerAll(text ? batch : Int32Array.from(batch));
      continue;
    }
    try {
      buffer.put(itemOf(i));
    } catch (error) {
      if (error.code === 'ERR_CLOSED') return;
      throw error;
    }
    i++;
  }
}

/** Takes items until the end, and notes each in `log` after its length. */
export function consume({ handle, seed, log }) {
  const buffer = attach(handle);
  const random = seededRandom(seed);
  const note = (item) => {
    const length = Atomics.load(log, 0) + 1;
    log[length] = Number(item);
    Atomics.store(log, 0, length);
  };
  for (const item of buffer.consume()) {
    note(item);
    if (random(8) === 0) buffer.drain(random(12)).forEach(note);
  }
}

/** Produces or consumes, and never returns, so that an abort always terminates the worker. */
export function toil(task) {
  Atomics.add(task.started, 0, 1);
  (task.consuming ? consume : produce)(task);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
}

/** Says that it has started, and then makes one call. */
export function call({ handle, method, args = [], started }) {
  const buffer = attach(handle);
  if (started) BoundedBuffer.attach(started).put(true);
  return buffer[method](...args);
}
