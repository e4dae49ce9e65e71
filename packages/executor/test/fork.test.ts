import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { range, served } from './support.ts';
import * as tasks from './tasks.ts';

/** Runs `body` as a task, in this thread. */
const inTask = (body, others = {}) => served({ ...others, body: (_, context) => body(context) }).run('body');
const echo = (input) => input;

test('a recursion gives its result on one thread', async () => {
  expect(await served(tasks).run('fib', 20)).toBe(6765);
});

test('a fork that nobody takes is called by join, once, with nothing encoded', () =>
  inTask(
    ({ fork }) => {
      let reads = 0;
      const input = Object.defineProperty({}, 'field', { enumerable: true, get: () => ++reads });
      const forked = fork(echo, input);
      expect([forked.join() === input, forked.join() === input, reads]).toEqual([true, true, 0]);
    },
    { echo },
  ));

test('forks can be joined in any order, and across an await', () =>
  inTask(
    async (context) => {
      const forks = range(6).map((n) => context.fork(echo, n));
      await setTimeout(1);
      expect([3, 0, 5, 1, 4, 2].map((n) => forks[n].join())).toEqual([3, 0, 5, 1, 4, 2]);
    },
    { echo },
  ));

test('join throws the error of its fork, every time', () =>
  inTask((context) => {
    const forked = context.fork(tasks.fail, 'no');
    for (let i = 0; i < 2; i++) expect(() => forked.join()).toThrow('no');
  }, tasks));

test('only a served, synchronous function can be forked', () => {
  const later = async () => {};
  return inTask(
    ({ fork }) => {
      expect(() => fork(echo, 1)).toThrow('the function echo is not among the tasks');
      expect(() => fork(undefined, 1)).toThrow(TypeError);
      expect(() => fork(later, 1)).toThrow('is async');
    },
    { later },
  );
});

test('a fork that is not joined when its task ends is cancelled', async () => {
  const left = [];
  const leave = (_, context) => void left.push([context, context.fork(tasks.fail, 'ran')]);
  const body = (context) => {
    const kept = context.fork(echo, 1);
    context.fork(leave).join();
    expect(() => left[0][1].join()).toThrow('had ended');
    expect(kept.join()).toBe(1);
    leave(0, context);
  };
  await inTask(body, { ...tasks, leave, echo });
  const [context, fork] = left[1];
  expect(() => fork.join()).toThrow('had ended');
  expect(() => context.fork(echo, 1)).toThrow('had ended');
});

test('a recursion may be deep, and one that is too deep is an ordinary error', async () => {
  const executor = served(tasks);
  expect(await executor.run('chain', 1500)).toBe(1500);
  await expect(executor.run('chain', 1e6)).rejects.toThrow(RangeError);
  expect(await executor.run('chain', 3)).toBe(3);
});
