import { expect, test } from 'vitest';
import { complaints } from '../src/faults/complaints.ts';
import { plantIn } from '../src/faults/plant.ts';
import attempt from '../src/faults/worker.ts';
import { bundleWith, subjectAt } from '../src/harness/source.ts';

const { faults, sources, excuses } = plantIn(['packages/checker/test/toys/planted.ts']);

test('each rule finds its places by their types, and no others', () => {
  expect(faults.map(({ kind, text, excuse }) => `${kind}: ${text}${excuse ? ' (harmless)' : ''}`)).toEqual([
    'as a store: words.cas(COUNT, count, count + 1)',
    'ignored: words.cas(COUNT, count, count + 1)',
    'ignored: tryToRaise(words, count)',
    'dropped: events.signal()',
    'swapped: words.store(HINT, 1) with events.signal() (harmless)',
    'as a store: words.cas(HINT, hint, least)',
    'not retried: words.cas(HINT, hint, least)',
    'dropped: the second words.load(HINT)',
    'dropped: the second look of shield.protect(0, COUNT)',
    'dropped: shield.memory.load(COUNT) === first',
  ]);
});

test.for([
  ['two threads catch', 2, false, ['caught', 'caught', 'caught', 'unreached']],
  ['one thread does not reach', 1, false, ['unreached', 'unreached', 'unreached', 'unreached']],
  ['one thread does not catch', 1, true, ['survived', 'survived', 'survived', 'survived']],
])('%s the faults of a CAS', async ([, threads, thorough, findings]) => {
  const source = subjectAt(new URL('./toys/planted.ts', import.meta.url));
  const scenario = { threads: Array(threads).fill([['increment']]), final: [['increment']] };
  const check = { name: '', source, scenario, rules: { stop: [] }, preemptions: 1, reduce: true };
  expect(attempt({ check, code: await bundleWith(source, sources), faults: [0, 1, 2, 3], thorough })).toEqual(findings);
});

test('a survivor, an excuse with no fault, and an excuse of a fault that is caught are all reported', () => {
  const report = (...survivors) => {
    const verdicts = faults.map(({ id }) => (survivors.includes(id) ? 3 : 'a test'));
    return complaints(faults, verdicts, excuses).map((line) => line.match(/^\w+|:\d+/g).join(''));
  };
  const [used, unused] = excuses.map((place) => `WRONG${place.slice(place.indexOf(':'))}`);
  expect(report(4)).toEqual([unused]);
  expect(report(0, 4)).toEqual([`SURVIVES:${faults[0].line}`, unused]);
  expect(report()).toEqual([used, unused]);
});
