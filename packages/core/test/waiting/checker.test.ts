import { checkSchedules, checkStops, expectCaught, subjectAt } from '@latchless/checker';
import { describe, test } from 'vitest';

const subject = subjectAt(new URL('./permits.ts', import.meta.url));
const threads = [[['acquire']], [['acquire']], [['release'], ['release']]];

describe.for([{ flagged: false }, { flagged: true }])('flagged: $flagged', (options) => {
  test('no wake-up is lost', () => checkSchedules(subject, { options, threads }));
  test('a dead waiter strands nobody', () => checkStops(subject, { options, threads }, { stop: [0] }));
  test('a dead waker strands nobody', () => {
    const scenario = { options, threads: [[['acquire']], [['release']]], afterStop: [['release']], timeouts: 'idle' };
    return checkStops(subject, scenario, { stop: [1] });
  });
});

test('a slow waker does not turn the count of wake-ups back', () => {
  const [acquire, release] = [['acquire'], ['release']];
  return checkSchedules(subject, {
    options: { flagged: false },
    // This leaves the flag set.
    setup: [release, acquire],
    threads: [
      [release, release, release, acquire],
      [release, acquire, acquire, acquire],
    ],
  });
});

describe('deliberate faults are caught', () => {
  test.for([
    ['a flag without a count of wake-ups', 'wait-words.ts', '(word + 1) | 0', 'word & ~1', false],
    ['a sleep on a word that does not block', 'wait-words.ts', 'if (!this.blocks(word)) return undefined;', '', true],
    ['a flag that is set after the attempt', 'wait.ts', 'wait(word.at, seen,', 'wait(word.at, word.arm(),', false],
  ])('%s', ([, file, find, replace, flagged]) => {
    const fault = { file: `packages/core/src/waiting/${file}`, find, replace };
    const busy = [[['acquire']], [['release'], ['acquire'], ['release'], ['release'], ['acquire']]];
    const check = async (faulty) => {
      for (const each of [threads, busy])
        await checkSchedules(faulty, { options: { flagged }, threads: each, mayBlock: true }, { preemptions: 4 });
    };
    return expectCaught(subject, fault, check, 'lost wake-up');
  });
});
