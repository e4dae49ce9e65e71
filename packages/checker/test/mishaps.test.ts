import { checkRandom, checkStops, checkThrows, expectCaught, scenariosOf, subjectAt } from '@latchless/checker';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';

const words = subjectAt(new URL('./toys/words.ts', import.meta.url));
const box = subjectAt(new URL('./toys/box.ts', import.meta.url));
const counterFile = new URL('./toys/counter.ts', import.meta.url);

const run = (...instructions) => ['run', ...instructions];
const adds = (count) => [run(...Array(count).fill(['add', 4, 1]))];
const writers = (op) => ({ setup: [[op, 1]], threads: [[[op, 2], ['get']], [[op, 3]]], final: [['get']] });
const calls = fc.constantFrom(['get'], ['publish', 1], ['publish', 2]);
const inCore = (file, find, replace) => ({ file: `packages/core/src/reclamation/${file}.ts`, find, replace });

async function collect(field, check, scenario, options) {
  const found = new Set();
  await check(words, { ...scenario, options: { [field]: found } }, options);
  return [...found].sort();
}

/** The failure of `check` must come again from its replay command alone. */
async function expectReplayed(check, pattern) {
  const { message } = await check().catch((error) => error);
  expect(message).toMatch(pattern);
  vi.stubEnv('LATCHLESS_REPLAY', /LATCHLESS_REPLAY=(\S+)/.exec(message)[1]);
  await expect(check()).rejects.toThrow(message);
}

afterEach(() => vi.unstubAllEnvs());

describe('recovery and two stops', () => {
  const scenario = { threads: [adds(2), adds(2)], final: [run(['load', 4], ['load', 9])] };

  test("each stopped thread's owner is recovered", async () => {
    expect(await collect('deaths', checkStops, scenario, { recover: true })).toEqual(['0: 3,2', '1: 3,3', ': 4,0']);
  });

  test('both threads stop, in either order', async () => {
    const deaths = await collect('deaths', checkStops, scenario, { deaths: 2 });
    expect(deaths).toEqual(['0,1: 2,0', '0: 3,0', '1,0: 2,0', '1: 3,0', ': 4,0']);
  });

  test('a recovering thread that stops is recovered, and its work is done again', async () => {
    const deaths = await collect('deaths', checkStops, scenario, { recover: true, deaths: 2, stop: [0] });
    expect(deaths).toEqual(['0,3: 3,52', '0: 3,2', ': 4,0']);
  });

  test('recovery runs between the steps of the survivors', async () => {
    const threads = [adds(2), [run(['load', 9], ['load', 9])]];
    const seen = await collect('seen', checkStops, { threads }, { recover: true, stop: [0], preemptions: 1 });
    expect(seen).toEqual(expect.arrayContaining(['0=? 1=0,0', '0=? 1=0,2', '0=? 1=2,2']));
  });

  test('the model sees recoveries if the subject asks', async () => {
    const counter = subjectAt(counterFile, 'recordingCounter');
    const check = (stop) => checkStops(counter, { threads: [[['cas']], [['cas']]] }, { recover: true, stop });
    expect((await check([0])).recoveries).toBeGreaterThan(0);
    await expect(check([1])).rejects.toThrow("No order explains thread 3's recover(1)");
  });

  test('a subject with no `recover` is refused', () =>
    expect(checkStops(subjectAt(counterFile), { threads: [] }, { recover: true })).rejects.toThrow('no `recover`'));

  test('journalled writes strand nothing', async () => {
    const counts = await checkStops(box, writers('publish'), { recover: true, deaths: 2 });
    expect(counts.doubleStops).toBeGreaterThan(100);
    expect(counts.recoveries).toBe(counts.stops);
  });

  test('others do, and the failure replays', () =>
    expectReplayed(
      () => checkStops(box, writers('set'), { recover: true, deaths: 2 }),
      /has leaked.*recovers thread/s,
    ));

  test('a slot that a dead recoverer had borrowed is noticed only with two deaths', async () => {
    const fault = inCore('records', 'if (claim === borrowedBy(dead))', 'if (claim === borrowedBy(dead) && dead < 4)');
    await checkStops({ ...box, fault }, writers('publish'), { recover: true });
    const check = (faulty) => checkStops(faulty, writers('publish'), { recover: true, deaths: 2 });
    expect((await expectCaught(box, fault, check)).message).toContain('is still held');
  });

  test('in random schedules', async () => {
    const counts = await checkRandom(box, scenariosOf(calls), { scenarios: 10, stops: { recover: true, deaths: 2 } });
    expect(counts.doubleStops).toBeGreaterThan(0);
  });
});

describe('overflows', () => {
  test('strike at plain accesses too, once or in `finally` as well, and the thread goes on', async () => {
    const threads = [[['guarded', ['write', 4, 1], ['write', 5, 1]]]];
    const seen = await collect('seen', checkThrows, { threads, final: [run(['read', 4], ['read', 5])] });
    expect(seen).toEqual(['0=? 1=0,0', '0=? 1=0,1', '0=? 1=1,0', '0=undefined 1=1,1']);
    const later = await collect('seen', checkThrows, { threads: [[...adds(2), run(['load', 4])]] });
    expect(later).toEqual(['0=0,1 0=2', '0=0,1 0=?', '0=? 0=0', '0=? 0=1']);
  });

  test('never split a noted access', async () => {
    const final = [run(['load', 4], ['read', 7], ['read', 6])];
    const scenario = { threads: [[run(['casNoted', 4, 0, 1, 7, 9, 5, 8, 9, 6])]], final };
    expect(await collect('seen', checkThrows, scenario)).toEqual(['0=? 1=0,0,0', '0=true 1=1,9,8']);
  });

  test('come again when a thread is run again', async () => {
    const threads = [[...adds(2), ...adds(2)], adds(2)];
    const counts = await checkThrows(words, { threads }, { preemptions: 3, throwIn: [0] });
    expect(counts.overflows).toBeGreaterThan(counts.schedules / 2);
  });

  test('leave nothing behind in journalled writes', async () => {
    expect((await checkThrows(box, writers('publish'))).overflows).toBeGreaterThan(100);
    expect((await checkRandom(box, scenariosOf(calls), { scenarios: 10, throws: true })).overflows).toBeGreaterThan(
      100,
    );
  });

  test('leak in others, and the failure replays', () =>
    expectReplayed(() => checkThrows(box, writers('set')), /has leaked.*stack overflowed once.*OVERFLOWS/s));

  test('a shield that is never recovered is caught', () =>
    expectCaught(box, inCore('thread-shields', 'inProgress.shield?.recover();', ''), (faulty) =>
      checkThrows(faulty, writers('publish')),
    ));
});
