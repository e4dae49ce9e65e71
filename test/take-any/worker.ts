import { attach, errorCode, takeAnyAsync } from 'latchless';

/** Takes from all the sources until they end, with timeouts and aborts among its calls. Counts each item in `seen`. */
export async function takeAll({ shared, seen, started }) {
  const sources = attach(shared);
  Atomics.add(started, 0, 1);
  for (let call = 0; ; call++) {
    try {
      const options = [undefined, { timeout: 1 }, { signal: AbortSignal.timeout(1) }][call % 3];
      const { item } = await takeAnyAsync(sources, options);
      Atomics.add(seen, item.item ?? item, 1);
      item.done?.();
    } catch (error) {
      if (errorCode(error) === 'ERR_CLOSED') return;
      if (error.name !== 'TimeoutError') throw error;
    }
  }
}
