import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkPool, checkSchedules, checkStops, expectCaught, subjectAt } from '@latchless/checker';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';

const boxFile = new URL('./toys/box.ts', import.meta.url);
const box = subjectAt(boxFile);
const counter = subjectAt(new URL('./toys/counter.ts', import.meta.url));

const scenario = {
  setup: [['set', 1]],
  threads: [
    [['set', 2], ['get']],
    [['get'], ['set', 3]],
  ],
  final: [['get']],
};
const schedules = (subject) => checkSchedules(subject, scenario);
const inBox = (find, replace) => ({ file: 'packages/checker/test/toys/box.ts', find, replace });
const retire = 'shield.retire(old)';

describe("a register on core's allocator", () => {
  test('is linearizable', async () => {
    expect((await schedules(box)).histories).toBeGreaterThan(10);
  });

  test('is lock-free', async () => {
    expect((await checkStops(box, scenario)).stops).toBeGreaterThan(100);
  });

  test('is linearizable in a pool', async () => {
    const calls = fc.oneof(fc.constant(['get']), fc.tuple(fc.constant('set'), fc.nat(99)));
    const counts = await checkPool(box, calls, { threads: 2, length: 50, rounds: 4, final: [['get']] });
    expect(counts.histories).toBeGreaterThanOrEqual(4);
    expect(counts.calls).toBe(counts.histories * 101);
  });
});

describe('faults', () => {
  test.each([
    ['use after free', inBox('shield.protect(1, ROOT)', 'region.memory.load(ROOT)')],
    ['use after free', inBox('shield.protect(1, ROOT)', 'region.memory.load(ROOT)')],
    ['invariant', inBox(retire, '{}')],
    ['not linearizable', inBox('value);\n    shield.disown', 'value + 1);\n    shield.disown')],
  ])('%s', async (kind, fault) => {
    expect((await expectCaught(box, fault, schedules)).kind).toBe(kind);
  });

  test('memory that grows after a stop', async () => {
    const fault = inBox(
      `if (old) ${retire}`,
      `if (old && memory.add(ROOT + 1, 1) === 0) { ${retire}; memory.store(ROOT + 1, 0); }`,
    );
    const alone = { setup: [['set', 1]], threads: [[['set', 2]]] };
    const violation = await expectCaught(box, fault, (faulty) => checkStops(faulty, alone));
    expect(violation.kind).toBe('memory growth');
  });

  test('a wrong result in a pool', async () => {
    const fault = {
      file: 'packages/checker/test/toys/counter.ts',
      find: 'add64(COUNT, 1n)',
      replace: 'add64(COUNT, 2n)',
    };
    const check = (faulty) => checkPool(faulty, fc.constant(['wide']), { threads: 2, rounds: 1 });
    expect((await expectCaught(counter, fault, check)).kind).toBe('not linearizable');
  });

  test.each([
    ['occurs 0 times', inBox('no such text', '')],
    ['occurs 3 times', inBox('shield.exit()', '')],
    ['does not import', { file: 'packages/checker/test/toys/words.ts', find: 'a', replace: 'b' }],
    ['Build failed', inBox(retire, '((')],
    ['is not defined', inBox(retire, 'shield.retire(mistyped)')],
    ['is not a function', inBox(retire, 'shield.mistyped(old)')],
    ['was not caught', inBox('protect(1, ROOT)', 'protect(2, ROOT)')],
  ])('"%s" does not count as caught', async (message, fault) => {
    await expect(expectCaught(box, fault, schedules)).rejects.toThrow(message);
  });

  test('nor does a violation of another kind', async () => {
    await expect(expectCaught(box, inBox(retire, '{}'), schedules, 'deadlock')).rejects.toThrow('not as "deadlock"');
  });
});

test('counts go to the file that the environment names', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'latchless-'));
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true });
  });
  vi.stubEnv('LATCHLESS_COUNTS', join(folder, 'counts'));
  await checkSchedules(counter, { threads: [[['add']], [['add']]] });
  const line = JSON.parse(readFileSync(join(folder, 'counts'), 'utf8'));
  expect(line).toMatchObject({ file: 'packages/checker/test/harness.test.ts', mode: 'schedules', schedules: 2 });
});
