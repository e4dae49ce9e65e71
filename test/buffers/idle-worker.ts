import { BoundedBuffer } from 'latchless';

/** Takes or puts until the buffer closes. `counts` has the workers that have begun, and their notified sleeps. */
export async function idle({ handle, method, counts }) {
  const { wait, waitAsync } = Atomics;
  const count = (outcome) => {
    if (outcome === 'ok') Atomics.add(counts, 1, 1);
    return outcome;
  };
  Atomics.wait = (...args) => count(wait(...args));
  Atomics.waitAsync = (...args) => {
    const sleep = waitAsync(...args);
    if (sleep.async) sleep.value.then(count);
    return sleep;
  };
  const buffer = BoundedBuffer.attach(handle);
  Atomics.add(counts, 0, 1);
  try {
    for (;;) await (method.startsWith('put') ? buffer[method](1) : buffer[method]());
  } catch (error) {
    if (error.code !== 'ERR_CLOSED') throw error;
  } finally {
    Object.assign(Atomics, { wait, waitAsync });
  }
}
