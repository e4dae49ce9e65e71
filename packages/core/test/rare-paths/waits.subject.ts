import permits from '../waiting/permits.ts';

/** The semaphore of the waiting tests, with timeouts. A wait remembers whether the last one's spinning was in vain. */
export const waits = {
  ...permits,
  operations: { ...permits.operations, acquireWithin: (target, timeout) => target.acquire({ timeout }) },
  model: {
    initial: () => 0,
    step(count, call) {
      if (call.op !== 'acquireWithin') return permits.model.step(count, call);
      return count > 0 ? { state: count - 1, result: true } : { state: count, throws: 'ERR_TIMEOUT' };
    },
  },
};

export const spinningWaits = { ...waits, tuning: { eager: false }, stateful: true };
