import { blockingLimit, createFixed, EventCount, FIXED_START, openHandle, waitFor } from '../../src/index.ts';
import { FlaggedWord } from '../../src/waiting.ts';

const COUNT = FIXED_START;
const EVENTS = FIXED_START + 1;

export const create = () => createFixed('Permits', 2).handle;

/** A semaphore on either kind of `WaitWord`. Its word is twice the number of permits, and the flag. */
export function permits(handle, flagged = false, alike = true) {
  const { memory } = openHandle('Permits', handle);
  const waitWord = flagged
    ? new FlaggedWord(memory, COUNT, alike, 1, (word) => word < 2)
    : new EventCount(memory, EVENTS, alike);
  function attempt(count = 1) {
    for (let word = memory.load(COUNT); word >= 2 * count; word = memory.load(COUNT)) {
      if (memory.cas(COUNT, word, word - 2 * count)) return true;
    }
    return undefined;
  }
  function release(quietly = false) {
    let word = memory.load(COUNT);
    while (!memory.cas(COUNT, word, (word & ~1) + 2)) word = memory.load(COUNT);
    if (quietly) return;
    if (!flagged) waitWord.signal();
    else if (word & 1) memory.notify(COUNT);
  }
  const acquire = (options) => waitFor(waitWord, attempt, blockingLimit('acquire', options), 'acquire');
  return { waitWord, attempt, release, acquire };
}

export default {
  create,
  attach: (handle, { options }) => permits(handle, options.flagged),
  operations: { acquire: (target) => target.acquire(), release: (target) => target.release() },
  model: {
    initial: () => 0,
    step: (count, { op }) =>
      op === 'release' ? { state: count + 1 } : count > 0 ? { state: count - 1, result: true } : [],
  },
};
