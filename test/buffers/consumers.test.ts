import { getEventListeners } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { BoundedBuffer, codecs, SpscBuffer } from 'latchless';
import { describe, expect, test } from 'vitest';

const DONE = { done: true, value: undefined };

describe.for([BoundedBuffer, SpscBuffer].map((Class) => ({ name: Class.name, Class })))('$name', ({ Class }) => {
  const empty = () => new Class({ capacity: 4, value: codecs.int32 });

  test('return ends a waiting consumer at once, and it takes nothing', async () => {
    const [buffer, { signal }] = [empty(), new AbortController()];
    const items = buffer.consumeAsync({ signal, timeout: 3_600_000 });
    const calls = [items.next(), items.next(), items.return()];
    buffer.offer(42);
    expect(await Promise.all(calls)).toEqual([DONE, DONE, DONE]);
    await setImmediate();
    expect([buffer.poll(), await items.next(), getEventListeners(signal, 'abort')]).toEqual([42, DONE, []]);
  });

  test('so does throw, and the waiters around it keep their order', async () => {
    const buffer = empty();
    const items = buffer.consumeAsync();
    const [before, waiting, after] = [buffer.takeAsync(), items.next(), buffer.takeAsync()];
    await expect(items.throw(new Error('stop'))).rejects.toThrow('stop');
    buffer.offerAll([1, 2]);
    expect(await Promise.all([before, waiting, after])).toEqual([1, DONE, 2]);
  });

  test('an item that was taken before the end still reaches its caller', async () => {
    const buffer = empty();
    buffer.offerAll([1, 2]);
    const items = buffer.consumeAsync();
    expect(await Promise.all([items.next(), items.return()])).toEqual([{ done: false, value: 1 }, DONE]);
    expect(buffer.drain()).toEqual([2]);
  });
});

test('putAsync copies its item before it waits', async () => {
  const buffer = new BoundedBuffer({ capacity: 1, value: codecs.bytes });
  const item = new Uint8Array(100).fill(1);
  buffer.offer(item);
  const putting = buffer.putAsync(item);
  item.fill(2);
  buffer.poll();
  await putting;
  expect(buffer.poll()).toEqual(new Uint8Array(100).fill(1));
});
