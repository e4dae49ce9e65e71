/* Bulk copies and generated code are accesses that the checker sees. */
import { checkSchedules, checkStops, expectCaught, subjectAt } from '@latchless/checker';
import { expect, test } from 'vitest';

const subject = subjectAt(new URL('./payloads.subject.ts', import.meta.url));
const scenario = (options, first, ...threads) => ({ options, setup: [['set', first]], threads, final: [['get']] });
const readAndReplace = (kind) => scenario(kind, 0, [['get']], [['set', 1]]);
const twoSteps = scenario('struct', 0, [['step']], [['step']]);
const KINDS = ['struct', 'narrow', 'wide', 'bytes', 'object'];

test.for(KINDS)('%s is never seen torn', (kind) => checkSchedules(subject, readAndReplace(kind)));

test.for([
  twoSteps,
  scenario('struct', 5, [['step']], [['step'], ['get']]),
  scenario('struct', null, [['step']], [['set', 3]]),
  scenario('struct', 1, [['step']], [['set', 1]]),
])('an update of a struct is one step: %#', (scenario) => checkSchedules(subject, scenario));

test('an update of a struct may stop at any step', () => checkStops(subject, twoSteps));

test.for(['narrow', 'bytes'])('a bulk read of %s without protection is caught', async (kind) => {
  // Only the bulk copy is left outside the shield.
  const find = 'return this.encodedOf(this.validate(shield, at, word));';
  const replace = `const body = this.validate(shield, at, word) + BODY;
    const length = this.memory.read(body) >>> 4;
    shield.hold(HAZARD, NIL);
    this.memory.load(at);
    return this.memory.readWith(body + (length === 50 ? 1 : 2), length, (bytes, start, end) =>
      length === 50 ? String.fromCharCode(...bytes.subarray(start, end)) : bytes.slice(start, end));`;
  const fault = { file: 'packages/atomics/src/reference-cells.ts', find, replace };
  const violation = await expectCaught(subject, fault, (faulty) => checkSchedules(faulty, readAndReplace(kind)));
  expect(violation.kind).not.toBe('not linearizable');
});

test('an update of a struct that does not compare is caught', () => {
  const fault = {
    file: 'packages/atomics/src/struct-cells.ts',
    find: '!flat.identical(found, expected)',
    replace: 'false',
  };
  return expectCaught(subject, fault, (faulty) => checkSchedules(faulty, twoSteps), 'not linearizable');
});
