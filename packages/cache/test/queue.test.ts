import { checkSchedules, subjectAt } from '@latchless/checker';
import { test } from 'vitest';

const subject = subjectAt(new URL('./queue.subject.ts', import.meta.url));
const pushes = (...hashes) => hashes.map((hash) => ['push', hash]);
const pops = (count) => Array.from({ length: count }, () => ['pop']);

const scenarios = {
  'pushes to one segment': { tuning: { evictionSegment: 4 }, threads: [pushes(1), [...pushes(2, 3), ...pops(1)]] },
  'a push that stalls while segments come and go': {
    setup: pushes(1),
    threads: [pushes(2), [...pushes(3, 4), ...pops(3)]],
  },
  'a push whose segment is freed': {
    setup: [...pushes(1), ...pops(1)],
    threads: [pushes(2), [...pushes(3), ...pops(1)]],
  },
  'a pop that stalls while segments go': { setup: pushes(1, 2, 3, 4), threads: [pops(2), pops(3)] },
};

test.for(Object.keys(scenarios))('%s', (name) =>
  checkSchedules(subject, { tuning: { evictionSegment: 1 }, final: pops(4), ...scenarios[name] }),
);
