import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { testSeed } from '../../../../test/support/seed.ts';
import { TimeoutError } from '../../src/errors.ts';
import { asyncLimit, Memory, waitForAsync } from '../../src/index.ts';
import { FirstFit } from '../../src/waiting/first-fit.ts';
import { now, processTime } from '../../src/waiting.ts';
import { create, permits } from './permits.ts';

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

const acquireAsync = async ({ waitWord, attempt }, options) =>
  waitForAsync(waitWord, () => attempt(1), asyncLimit('acquireAsync', options), 'acquireAsync');
const broken = () => {
  throw new Error('broken');
};

test.for([-1, -0.001, -Infinity])('a timeout of %d tries once', async (timeout) => {
  const target = permits(create(), false);
  expect(() => target.acquire({ timeout })).toThrow(TimeoutError);
  await expect(acquireAsync(target, { timeout })).rejects.toThrow(TimeoutError);
  target.release();
  target.release();
  expect([target.acquire({ timeout }), await acquireAsync(target, { timeout })]).toEqual([true, true]);
});

test('a blocking wait ends although the clock stands still', () => {
  vi.spyOn(performance, 'now').mockReturnValue(0);
  expect(() => permits(create(), false).acquire({ timeout: 20 })).toThrow(TimeoutError);
});

test('fake timers move the process time, and not the clock of waits', () => {
  vi.useFakeTimers();
  const [time, start] = [processTime(), now()];
  vi.setSystemTime(0);
  vi.advanceTimersByTime(3_600_000);
  expect([processTime() - time, now() - start < 3_600_000]).toEqual([3_600_000, true]);
  vi.useRealTimers();
  expect(Math.abs(processTime() - time)).toBeLessThan(3_000_000);
});

test('a fake Date alone moves the process time, and only forward', () => {
  const before = processTime();
  vi.useFakeTimers({ toFake: ['Date'] });
  vi.advanceTimersByTime(3_600_000);
  const time = processTime();
  expect(time).toBeGreaterThanOrEqual(before + 3_600_000);
  vi.setSystemTime(0);
  expect(processTime()).toBe(time);
  vi.advanceTimersByTime(5);
  expect(processTime()).toBe(time + 5);
});

test('however a wait fails, it has left the line and takes nothing', async () => {
  const target = permits(create(), false);
  const signal = { aborted: false, addEventListener: broken, removeEventListener: broken };
  await expect(acquireAsync(target, { signal })).rejects.toThrow('broken');

  const earlier = acquireAsync(target);
  vi.spyOn(Memory.prototype, 'or').mockImplementation(broken);
  await expect(earlier).rejects.toThrow('broken');
  await expect(acquireAsync(target)).rejects.toThrow('broken');
  vi.restoreAllMocks();

  target.release();
  expect(await acquireAsync(target, { timeout: 0 })).toBe(true);
});

test('a crowd of unlike waiters is not retried at every wake', async () => {
  vi.spyOn(Memory.prototype, 'waitAsync');
  const { waitWord } = permits(create(), false, false);
  let open = 0;
  const waits = Array.from({ length: 1000 }, (_, i) =>
    acquireAsync({ waitWord, attempt: () => i < open || undefined }),
  );
  for (; open < 500; await new Promise(setImmediate)) {
    open++;
    waitWord.signal();
  }
  await Promise.all(waits.slice(0, 500));
  expect(Memory.prototype.waitAsync).toHaveBeenCalledTimes(1);
  open = 1000;
  waitWord.signal();
  await Promise.all(waits);
});

test('FirstFit finds what a search from the front finds', () => {
  const steps = fc.array(fc.tuple(fc.boolean(), fc.integer({ min: -3, max: 9 })), { maxLength: 300, size: 'max' });
  const property = fc.property(steps, (script) => {
    const [queue, model] = [new FirstFit(), []];
    for (const [adds, amount] of script) {
      const index = model.findIndex(({ need }) => need <= amount);
      expect(queue.first(amount)).toBe(model[index]);
      if (adds) queue.add(model[model.push({ need: amount, place: -1 }) - 1]);
      else if (index >= 0) queue.delete(model.splice(index, 1)[0]);
    }
    expect([queue.size, queue.all()]).toEqual([model.length, model]);
  });
  fc.assert(property, { seed: testSeed(), numRuns: 50 });
});
