import { blockingLimit, createFixed, EventCount, FIXED_START, openHandle, waitFor } from '../../src/index.ts';
import { FlaggedWord, RelayEventCount } from '../../src/waiting.ts';

const COUNT = FIXED_START;
const EVENTS = FIXED_START + 1;

export const create = () => createFixed('Permits', 2).handle;

/**
 * A semaphore on each kind of `WaitWord`: `flagged` is true, false or 'relayed'. Its word is twice the number of permits,
 * and the flag.
 */
export function permits(handle, flagged = false, alike = true) {
  const { memory } = openHandle('Permits', handle);
  const relayed = flagged === 'relayed';
  const counted = relayed
    ? new RelayEventCount(memory, EVENTS, () => memory.load(COUNT) >= 2)
    : new EventCount(memory, EVENTS, alike);
  const waitWord = flagged === true ? new FlaggedWord(memory, COUNT, alike, 1, (word) => word < 2) : counted;
  function attempt(count = 1) {
    for (let word = memory.load(COUNT); word >= 2 * count; word = memory.load(COUNT)) {
      if (memory.cas(COUNT, word, word - 2 * count)) return true;
    }
    return undefined;
  }
  function release(quietly = false, count = 1) {
    let word = memory.load(COUNT);
    while (!memory.cas(COUNT, word, (word & ~1) + 2 * count)) word = memory.load(COUNT);
    if (quietly) return;
    if (relayed) waitWord.signalOne();
    else if (!flagged) waitWord.signal();
    else if (word & 1) memory.notify(COUNT);
  }
  const acquire = (options) => waitFor(waitWord, attempt, blockingLimit('acquire', options), 'acquire');
  return { waitWord, attempt, release, acquire };
}

export default {
  create,
  attach: (handle, { options }) => permits(handle, options.flagged),
  operations: {
    acquire: (target) => target.acquire(),
    release: (target, count) => target.release(false, count),
    /** Waits for a permit, and throws in place of taking it. */
    decline({ waitWord }) {
      const attempt = () => {
        if (waitWord.ready()) throw new RangeError('Declined');
      };
      waitFor(waitWord, attempt, blockingLimit('decline'), 'decline');
    },
  },
  model: {
    initial: () => 0,
    step(count, { op, args: [more = 1] }) {
      if (op === 'release') return { state: count + more };
      if (count === 0) return [];
      return op === 'decline' ? { state: count, throws: 'RangeError' } : { state: count - 1, result: true };
    },
  },
};
