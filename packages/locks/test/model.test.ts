import { threadId } from 'node:worker_threads';
import { openHandle } from '@latchless/core';
import { LockError } from '@latchless/core/errors';
import { ownerOf } from '@latchless/core/internals';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { soak, testSeed } from '../../../test/support/seed.ts';
import { CountDownLatch, Mutex, ReadWriteLock, ReentrantLock, Semaphore } from '../src/index.ts';
import { OWNER_SHIFT } from '../src/layout.ts';
import { Readers } from '../src/readers.ts';
import { recoveryOf } from '../src/recovery.ts';
import { LockState } from '../src/state.ts';

const check = (property) => fc.assert(property, { seed: testSeed(), numRuns: soak ? 5000 : 100 });
const script = (...parts) => fc.array(fc.tuple(...parts), { maxLength: 40, size: 'max' });

test.each([Mutex, ReentrantLock, ReadWriteLock].map((Class) => [Class.name, Class]))('%s in one thread', (_, Class) => {
  const ops = fc.constantFrom('lock', 'tryLock', 'unlock', 'unlock', 'die');
  check(
    fc.property(script(ops, fc.boolean(), fc.nat(1), fc.nat()), (calls) => {
      const first = new Class();
      const views = [first, Class.attach(structuredClone(first.handle))];
      let held = [];
      let died = false;
      for (const [op, wantsRead, index, pick] of calls) {
        const view = views[index];
        const reading = wantsRead && Class === ReadWriteLock;
        const lock = (reading ? view.readLock : view.writeLock) ?? view;
        if (op === 'die') {
          recoveryOf(view.handle)(ownerOf(threadId));
          died ||= held.some((hold) => !hold.reading);
          held = [];
        } else if (op === 'unlock') {
          const [hold] = held.splice(pick % (held.length || 1), 1);
          hold?.guard.unlock();
          if (hold && !hold.reading && held.length === 0) died = false;
        } else if (Class === ReentrantLock || held.every((hold) => hold.reading && reading)) {
          held.push({ reading, guard: lock[op]() });
          expect(held.at(-1).guard.ownerDied).toBe(died);
        } else if (op === 'lock') expect(() => lock.lock()).toThrow(LockError);
        else expect(lock.tryLock()).toBeUndefined();
        if (Class === ReentrantLock) expect(view.holdCount).toBe(held.length);
      }
    }),
  );
});

test('Semaphore and CountDownLatch in one thread', () =>
  check(
    fc.property(fc.nat(5), script(fc.boolean(), fc.nat(3)), (initial, calls) => {
      const [semaphore, latch] = [new Semaphore(initial), new CountDownLatch(initial)];
      let permits = initial;
      for (const [index, [releases, amount]] of calls.entries()) {
        if (releases) semaphore.release(amount);
        else expect(semaphore.tryAcquire(amount)).toBe(amount <= permits);
        permits += releases ? amount : amount <= permits ? -amount : 0;
        latch.countDown();
        expect([semaphore.availablePermits, latch.count]).toEqual([permits, Math.max(0, initial - index - 1)]);
      }
    }),
  ));

test('reader records grow with the threads that read at once, and are used again', () => {
  const lock = new ReadWriteLock();
  const recover = recoveryOf(lock.handle);
  const sizes = [1000, 2000, 3000].map((firstId) => {
    lock.readLock.lock().unlock();
    const ids = Array.from({ length: 300 }, (_, i) => firstId + i);
    for (const id of ids)
      new Readers(new LockState(openHandle('ReadWriteLock', lock.handle).memory)).enter(ownerOf(id) << OWNER_SHIFT);
    for (const id of ids) {
      expect(lock.writeLock.tryLock()).toBeUndefined();
      recover(ownerOf(id));
    }
    expect(lock.writeLock.withLock((guard) => guard.ownerDied)).toBe(false);
    return lock.handle.buffer.byteLength;
  });
  expect(sizes).toEqual([32_768, 32_768, 32_768]);
});
