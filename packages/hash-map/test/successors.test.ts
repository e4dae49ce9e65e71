/* Races for a table's NEXT, from states that otherwise take a death or several preemptions to reach. */
import { checkSchedules, subjectAt } from '@latchless/checker';
import { test } from 'vitest';
import { deletes, on } from './scenarios.ts';

const map = subjectAt(new URL('./map.subject.ts', import.meta.url));
const sets = (...keys) => keys.map((key) => ['set', key, key]);
const TICKET = ['leave', 'ticket'];
const overdue = [...sets(1, 2), ['leave', 'election'], ...sets(3)];

test.for([
  ['two threads must grow the table at once', { setup: overdue, threads: [sets(4), sets(5)] }],
  ['an insert changes the ticket under a grower', { setup: [...overdue, TICKET], threads: [sets(4), sets(5)] }],
  [
    'a shrinker swaps the ticket under an insert',
    { setup: [...sets(1, 2, 3), ...deletes(3), TICKET], threads: [sets(4), deletes(2)] },
  ],
])('%s', ([, scenario]) => checkSchedules(map, on('int32 keys', scenario), { preemptions: 2 }));

test('every insert counts itself in a ticket', () =>
  checkSchedules(map, {
    ...on('int32 keys', { setup: [TICKET], threads: [sets(1), sets(2 ** 30)] }),
    final: [['countedInTicket']],
  }));
