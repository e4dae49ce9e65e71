import { checkSchedules, checkStops, checkThrows, expectCaught, subjectAt } from '@latchless/checker';
import { describe, test } from 'vitest';

const subject = subjectAt(new URL('./permits.ts', import.meta.url));
const threads = [[['acquire']], [['acquire']], [['release'], ['release']]];

describe.for([{ flagged: false }, { flagged: true }, { flagged: 'relayed' }])('flagged: $flagged', (options) => {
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

describe('waking one', () => {
  const options = { flagged: 'relayed' };
  const batch = { options, threads: [[['acquire']], [['acquire']], [['release', 2]]] };
  const declined = { options, threads: [[['decline']], [['acquire']], [['release']]], mayBlock: [0] };

  test('one signal serves a batch', () => checkSchedules(subject, batch, { preemptions: 3 }));
  test('a woken waiter that throws passes the wake-up on', () => checkSchedules(subject, declined));
  test('one that dies delays the other by a sleep', () => checkStops(subject, batch, { stop: [0] }));
  test('so does one whose stack overflows', () => checkThrows(subject, batch, { throwIn: [0] }));

  test.for([
    ['a wake-up that is not passed on', 'wait.ts', "if (outcome === 'ok') word.relay?.();", '', declined],
    [
      'a waker that misses a waiter about to sleep',
      'relay-event-count.ts',
      '=== 0) this.signal();',
      '=== 0) return;',
      batch,
    ],
  ])('%s is caught', ([, file, find, replace, scenario]) => {
    const fault = { file: `packages/core/src/waiting/${file}`, find, replace };
    return expectCaught(subject, fault, (faulty) => checkSchedules(faulty, scenario), 'lost wake-up');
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
