import { checkSchedules, checkStops, checkThrows, expectCaught, subjectAt } from '@latchless/checker';
import { test } from 'vitest';
import { scenarios, waitingScenarios } from './scenarios.ts';

const subject = subjectAt(new URL('./queue.subject.ts', import.meta.url));
const all = { ...scenarios, ...waitingScenarios };

const schedules = (faulty, scenario) => checkSchedules(faulty, scenario, { preemptions: 2 });
const stops = (faulty, scenario) => checkStops(faulty, scenario, { preemptions: 0, churn: false });
const recovery = (faulty, scenario) => checkStops(faulty, scenario, { recover: true });

const faults = {
  'a claim that cannot fail': [
    'node',
    'return memory.cas(node + FIRST_HOLDER, NOBODY, holder)',
    'return (memory.store(node + FIRST_HOLDER, holder), true)',
    'two takers of one batch',
  ],
  'a claim of a turn that is over': [
    'node',
    ' || memory.load(node + STATE) !== turn) return false',
    ') return false',
    'a late claim of an earlier turn',
  ],
  'a count that does not look at the tail again': [
    'counts',
    'const added = untakenPart.tailPosition(shield);\n      least',
    'const added = before;\n      least',
    'an item feeds the queue while it is counted',
  ],
  'a return that is not announced': ['taken-part', 'this.announceReturn();', '', 'a retry beside a search'],
  'a flag that is cleared blindly': [
    'taker',
    'memory.cas(RETURNS, returns, returns & ~ANY_RETURNED)',
    'memory.and(RETURNS, ~ANY_RETURNED)',
    'a retry beside a search',
  ],
  'an unlinked node that is not marked': [
    'taken-part',
    'this.memory.or(node + NEXT, REMOVED)',
    'this.memory.load(node + NEXT)',
    'two walks unlink neighbours',
  ],
  'a store for the CAS that files a failure': [
    'failures',
    'this.memory.cas(last + NEXT_FAILED, NIL, node)',
    'this.memory.store(last + NEXT_FAILED, node)',
    'two failures',
  ],
  'a drain that cannot lose': [
    'failures',
    'this.memory.cas(LAST_DRAINED, after, (after + failures.length) | 0)',
    '(this.memory.store(LAST_DRAINED, (after + failures.length) | 0), true)',
    'two drains',
  ],
  'a failed node that is freed while it is on the main list': [
    'failures',
    'if (departure === LEAVING_MAIN_LIST) unlink(head);',
    '',
    'a failed node leaves both lists',
    recovery,
  ],
  'a holder that does not check its time': [
    'leases',
    'deadlines === undefined || deadlines.now() < ticket.deadline',
    'true',
    'a late done',
  ],
  'a last item that wakes no taker': [
    'signals',
    'if (memory.load(CLOSING) !== 0) this.takers.signal();',
    '',
    'a taker and the last item of a closed queue',
  ],
  'a joiner whose level is ignored': [
    'signals',
    'this.hasMoreUntaken(shield, level)',
    'this.hasMoreUntaken(shield, 0)',
    'backpressure',
  ],
  'a cursor that only its taker moves': [
    'taker',
    'untakenPart.advance(cursor, node);',
    'if (isLeased) untakenPart.advance(cursor, node);',
    'one taker',
    stops,
  ],
  'an empty queue that is believed at the first look': [
    'taker',
    'else if (returns === before) return false',
    'else return false',
    'a queue that is never empty',
  ],
  'a recovery that leaves the leases': [
    'leases',
    'this.revoke(shield, node, turn, EXITED)',
    'void 0',
    'two takers of one batch',
    recovery,
  ],
  'a lease in doubt that is taken to be over': [
    'leases',
    'this.isStillOpen(shield, ticket))',
    'false)',
    'a lease is ended twice',
    checkThrows,
  ],
};

test.for(Object.entries(faults))('%s is caught', ([, [file, find, replace, name, check = schedules]]) =>
  expectCaught(subject, { file: `packages/work-queue/src/${file}.ts`, find, replace }, (faulty) =>
    check(faulty, all[name]),
  ),
);
