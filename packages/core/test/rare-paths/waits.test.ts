import { checkSchedules, subjectAt } from '@latchless/checker';
import { describe, test } from 'vitest';

const url = new URL('./waits.subject.ts', import.meta.url);
const [waits, spinningWaits] = ['waits', 'spinningWaits'].map((name) => subjectAt(url, name));

describe.for([{ flagged: false }, { flagged: true }])('flagged: $flagged', (options) => {
  test('two wakers at once wake every sleeper', () =>
    checkSchedules(waits, { options, threads: [[['acquire'], ['acquire']], [['release']], [['release']]] }));

  test('a wait that runs out takes nothing', () => {
    const threads = [[['acquireWithin', 50]], [['release']]];
    return checkSchedules(waits, { options, threads, timeouts: 'anytime', final: [['acquireWithin', 0]] });
  });
});

test('a wait spins, sleeps, and spins less the next time', () => {
  const threads = [
    [['acquireWithin', 0], ['acquireWithin', 50], ['acquire']],
    [['release'], ['release'], ['release']],
  ];
  return checkSchedules(spinningWaits, { options: {}, threads, timeouts: 'anytime' }, { preemptions: 1 });
});
