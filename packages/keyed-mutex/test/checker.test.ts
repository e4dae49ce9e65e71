import { checkRandom, checkSchedules, checkStops, checkThrows, expectCaught, subjectAt } from '@latchless/checker';
import fc from 'fast-check';
import { describe, test } from 'vitest';
import { soak } from '../../../test/support/seed.ts';

const keyed = subjectAt(new URL('./keyed.subject.ts', import.meta.url));

const hold = (op, ...args) => [[op, ...args], [op === 'lockAll' ? 'unlockAll' : 'unlock']];
const lock = (key) => hold('lock', key);
const nested = (outer, inner) => [outer[0], ...inner, ['unlock']];
/** The keys are free at the end, and `ownerDied` is as the model says. */
const final = [...hold('tryLock', 0), ...hold('tryLock', 1)];
const of = (...threads) => ({ options: {}, threads, final });
const colliding = (scenario) => ({ ...scenario, tuning: { hashMask: 0 } });
const dying = (scenario) => ({ ...scenario, timeouts: 'never' });
const few = { preemptions: soak ? 2 : 1 };

const oneKey = of(lock(0), lock(0));
const threeOnOneKey = of(lock(0), lock(0), lock(0));
const twoKeys = colliding({ threads: [lock(0), lock(1)] });
const opposite = of(hold('lockAll', [0, 1]), hold('lockAll', [1, 0, 1]));
const besideSingle = colliding(of(lock(1), hold('lockAll', [0, 1])));
/** Key 0 has lost its holder, and `lockAll` has to give it back. */
const untold = {
  ...colliding(of(lock(1), hold('lockAll', [0, 1], 0))),
  setup: [['holdAsStranger', 0], ['recoverStranger']],
};
/** The third key makes the table grow, and the unlocks make it shrink. */
const resizing = of(hold('lockAll', [2, 3, 4]), lock(0));
const sections = of([['section', 0]], [['section', 0]]);
/** In one of the two, the nested locks go against the order of `lockAll`, which then has to let go. */
const againstNested = (first, second) => ({
  ...colliding(of([['lock', first], ['unlock'], ...nested(lock(first), lock(second))], hold('lockAll', [0, 1]))),
  timeouts: 'idle',
});

describe.each(
  Object.entries({
    oneKey: [oneKey, { preemptions: 2 }],
    threeOnOneKey: [threeOnOneKey, few],
    twoKeys: [twoKeys, {}],
    opposite: [opposite, few],
    besideSingle: [besideSingle, few],
    resizing: [resizing, few],
    tries: [of(hold('tryLock', 0), [['lock', 0], ['lock', 0], ['lockAll', [1, 0]], ['unlock']]), few],
  }),
)('%s', (_, [scenario, bound]) => {
  test('every schedule', () => checkSchedules(keyed, scenario, bound));
  test('recovery from a stop at every step', () => checkStops(keyed, dying(scenario), { recover: true }));
});

test('plain accesses under a key do not race', () => checkSchedules(keyed, sections, few));
test('a key that is held for good keeps no other waiting', () => checkStops(keyed, twoKeys, { preemptions: 0 }));
test('a waiter that is asleep learns of a death', () =>
  checkStops(keyed, dying(oneKey), { recover: true, stop: [0], preemptions: 1 }));
test('a death while recovering', () =>
  checkStops(keyed, dying(of(lock(0))), { recover: true, deaths: 2, preemptions: 0 }));
test('a recovery robs no live holder', () => checkSchedules(keyed, of(lock(0), lock(0), [['recoverStranger']]), few));
test('a recovery that ends a reservation undoes no unlock', () =>
  checkSchedules(keyed, of(nested(lock(0), [['reserve', 0]]), [['recoverStranger']])));
test.each([
  ['on the key', []],
  ['behind the dead thread', [['standInFront', 0]]],
])('a recovery wakes a waiter that sleeps %s', (_, more) =>
  checkSchedules(keyed, {
    threads: [[['section', 0]], [['recoverStranger']]],
    setup: [['holdAsStranger', 0], ...more],
  }),
);
test('a sweep takes no entry that is in use', () => checkSchedules(keyed, { ...oneKey, setup: [['litter', 0]] }, few));
test('a sweep loses no request for another', () =>
  checkSchedules(keyed, { setup: [['litter', 0]], threads: [lock(0), [['litter', 1]]] }));
test('two hashes that race for a slot', () =>
  checkSchedules(keyed, { threads: [lock(0), lock(1)], tuning: { hashMask: 0xffff } }));

test.each([
  [0, 1],
  [1, 0],
])('lockAll does not deadlock with locks of %i and then %i', (first, second) =>
  checkSchedules(keyed, againstNested(first, second), few),
);

describe('giving up', () => {
  test('leaves a death to be told', () => checkSchedules(keyed, untold, few));
  const timed = (...threads) => ({ ...of(...threads), timeouts: 'anytime' });
  test('leaves no reservation', () => checkSchedules(keyed, timed(lock(0), hold('lock', 0, 150))));
  test('leaves lockAll with no key', () =>
    checkSchedules(keyed, colliding(timed(lock(1), hold('lockAll', [0, 1], 5))), few));
});

describe('a full region', () => {
  const full = {
    options: { tight: true },
    threads: [[['lockAll', [0, 1]], ['fill'], ['unlock']]],
    final: [['empty'], ...final],
  };
  test('unlocks', () => checkSchedules(keyed, colliding(full)));
});

describe('a stack overflow at every access', () => {
  test('of lock and unlock', () => checkThrows(keyed, { ...sections, timeouts: 'idle' }));
  test('of lockAll', () => checkThrows(keyed, of([['sectionOfAll', [0, 1]]])));
});

test('random schedules', () => {
  const key = fc.nat(3);
  const one = fc.oneof(
    fc.tuple(fc.constantFrom('lock', 'tryLock'), key),
    fc.tuple(fc.constant('lockAll'), fc.array(key, { maxLength: 4 })),
  );
  const program = fc.array(one, { minLength: 1, maxLength: 2 }).map((calls) => calls.flatMap((call) => hold(...call)));
  const scenarios = fc
    .tuple(fc.array(program, { minLength: 2, maxLength: 3 }), fc.constantFrom(-1, 1))
    .map(([threads, hashMask]) => ({ ...dying(of(...threads)), tuning: { hashMask }, timeouts: 'idle' }));
  const size = soak ? { scenarios: 300 } : { scenarios: 15, schedules: 10 };
  return checkRandom(keyed, scenarios, { ...size, stops: { recover: true } });
});

describe('deliberate faults', () => {
  const schedules = (scenario) => (faulty) => checkSchedules(faulty, scenario);
  const stops = (scenario) => (faulty) => checkStops(faulty, dying(scenario), { recover: true });
  // biome-ignore format: one fault to a row.
  test.each([
    ['an unlock that leaves its entry', 'guards', 'locks.prune(hash, cell - CELL);', ';', schedules(oneKey)],
    ['an unlock that a waiter can sleep through', 'guards', 'Atomics.add(words, eventsAt, 2);', '', schedules(oneKey)],
    ['a lockAll that forgets a death', 'guards', 'told ? STARVING : STARVING | DIED', 'STARVING', schedules(untold)],
    ['recovery that does not tell', 'lock-table', '=== dead ? DIED', '=== dead ? 0', stops(oneKey)],
    ['a lockAll that keeps its keys when it fails', 'gathering', 'wanted.guard?.end(false);', '', schedules(besideSingle)],
  ])('%s', (_, file, find, replace, check) => expectCaught(keyed, { file: `packages/keyed-mutex/src/${file}.ts`, find, replace }, check));
});
