import { checkSchedules, checkStops, checkThrows, expectCaught, subjectAt } from '@latchless/checker';
import { test } from 'vitest';
import { scenarios, waitingScenarios } from './scenarios.ts';

const subject = subjectAt(new URL('./queue.subject.ts', import.meta.url));
const all = { ...scenarios, ...waitingScenarios };

const schedules = (faulty, scenario) => checkSchedules(faulty, scenario, { preemptions: 2 });
const stops = (faulty, scenario) => checkStops(faulty, scenario, { preemptions: 0, churn: false });
const recovery = (faulty, scenario) => checkStops(faulty, scenario, { recover: true });

const faults = {
  'a count that does not look at the tail again': [
    'counts',
    'const added = untakenPart.tailPosition(shield);\n      const end',
    'const added = before;\n      const end',
    'an item feeds the queue while it is counted',
  ],
  'a return that is not announced': ['taken-part', 'this.announceReturn();', '', 'a retry beside a search'],
  'an unlinked node that is not marked': [
    'taken-part',
    'this.memory.or(node + NEXT, REMOVED)',
    'this.memory.load(node + NEXT)',
    'two walks unlink neighbours',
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
    'deadline === Infinity || this.parts.deadlines.now() < deadline',
    'true',
    'a late done',
  ],
  'a joiner whose level is ignored': [
    'signals',
    'this.hasMoreUntaken(shield, level)',
    'this.hasMoreUntaken(shield, 0)',
    'backpressure',
  ],
  'a cursor that only its taker moves': [
    'taker',
    'untakenPart.advance(shield, cursor, node);\n if (isLeased)',
    'if (isLeased) untakenPart.advance(shield, cursor, node);\n if (isLeased)',
    'one taker',
    stops,
  ],
  'a recovery that leaves the leases': [
    'revoker',
    'if (!isHeld(node, turn)) return;',
    'return;',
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
