import { checkSchedules, subjectAt } from '@latchless/checker';
import { test } from 'vitest';

const subject = subjectAt(new URL('./cache.subject.ts', import.meta.url));
const each = (op, keys) => keys.map((key) => [op, key, key]);

// Three loads begin just before the last delete shrinks the table to two slots, and become values while it counts.
test('loads that become values while the table shrinks', () =>
  checkSchedules(
    subject,
    {
      options: {},
      tuning: { smallestTable: 2, sparseBits: 3 },
      setup: [...each('set', [1, 2, 3]), ...each('delete', [1, 2])],
      threads: [each('delete', [3]), [...each('claim', [1, 2, 3]), ['pause', 0], ...each('finish', [1, 2, 3])]],
      timeouts: 'anytime',
      final: [['entries'], ['size']],
    },
    { preemptions: 2 },
  ));
