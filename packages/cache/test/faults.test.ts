import { checkSchedules, checkStops, expectCaught, subjectAt } from '@latchless/checker';
import { test } from 'vitest';
import { scenarios, withDeaths } from './scenarios.ts';

const subject = subjectAt(new URL('./cache.subject.ts', import.meta.url));

test.for([
  [
    'an entry that is not protected',
    'storage/directory.ts',
    '!table.protect(NEWER_HAZARD, this.newer, slot, state)',
    'false',
    'an overwrite under a reader',
  ],
  [
    'an older entry that is not protected',
    'storage/directory.ts',
    'table.protect(OLDER_HAZARD, this.older, slot, state)',
    'true',
    'two keys of one hash',
  ],
  [
    'no second count after an insert',
    'storage/evictor.ts',
    'this.trim(shield, entry);',
    '',
    'two inserts into a cache of one',
  ],
  [
    'a load that does not look for its own claim',
    'claims.ts',
    'held.load?.chain !== chain',
    'held.load === undefined',
    'a delete and a new load during a load',
  ],
  ['an expiry that is not noted', 'storage/writer.ts', 'hand.note(time)', '0', 'an entry expires behind the sweep'],
  [
    'a table that shrinks by the count of values',
    '../../table/src/resizer.ts',
    'this.liveShare(table.capacity) * table.capacity',
    'region.count()',
    'loads that become values while the table shrinks',
  ],
])('%s is caught', ([, file, find, replace, name]) =>
  expectCaught(subject, { file: `packages/cache/src/${file}`, find, replace }, (faulty) =>
    checkSchedules(faulty, scenarios[name], { preemptions: 2 }),
  ),
);

test("a recovery that leaves the dead thread's load is caught", () => {
  const fault = {
    file: 'packages/cache/src/recovery.ts',
    find: 'storage.loaders.recover(owner);',
    replace: '',
  };
  return expectCaught(subject, fault, (faulty) =>
    checkStops(faulty, withDeaths('a clear during a load'), { recover: true }),
  );
});
