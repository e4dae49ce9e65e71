// Situations that need a process of their own. Each prints one line of JSON.

import { PerformanceObserver } from 'node:perf_hooks';
import { setTimeout } from 'node:timers/promises';
import { BoundedBuffer, codecs, SpscBuffer } from 'latchless';

const empty = () => new BoundedBuffer({ capacity: 1, value: codecs.int32 });
const outcome = (promise) => promise.catch((error) => error.name);

async function heapUsed() {
  await setTimeout(20);
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

const situations = {
  // Nothing but the wait keeps the process alive until the item comes, and nothing may do so afterwards.
  async lifetime() {
    const buffer = empty();
    globalThis.setTimeout(() => buffer.offer(7), 250).unref();
    const item = await buffer.takeAsync({ timeout: 3_600_000 });
    const aborted = await outcome(buffer.takeAsync({ timeout: 3_600_000, signal: AbortSignal.timeout(5) }));
    return [item, aborted, process.getActiveResourcesInfo().filter((name) => name === 'Timeout').length];
  },

  async timeouts() {
    const { handle } = empty();
    const { signal } = new AbortController();
    const wave = () =>
      Promise.all(
        Array.from({ length: 1000 }, () => outcome(BoundedBuffer.attach(handle).takeAsync({ timeout: 1, signal }))),
      );
    Error.stackTraceLimit = 0;
    await wave();
    const before = await heapUsed();
    let timedOut = 0;
    for (let i = 0; i < 100; i++) timedOut += (await wave()).filter((name) => name === 'TimeoutError').length;
    const bytesPerWait = ((await heapUsed()) - before) / timedOut;
    return { timedOut, bytesPerWait };
  },

  async audio() {
    const buffer = new SpscBuffer({ capacity: 1000, value: codecs.float64 });
    const [input, output] = [new Float32Array(128).fill(0.1), new Float64Array(128)];
    const play = (blocks) => {
      let moved = 0;
      for (let i = 0; i < blocks; i++) moved += buffer.offerAll(input) - buffer.drainInto(output) + 1;
      return moved;
    };
    for (let i = 0; i < 100; i++) play(1000);
    let collections = 0;
    await heapUsed();
    await setTimeout(20);
    new PerformanceObserver((list) => {
      collections += list.getEntries().length;
    }).observe({ entryTypes: ['gc'] });
    const blocks = play(500_000);
    await setTimeout(20);
    return { blocks, collections };
  },
};

console.log(JSON.stringify(await situations[process.argv[2]]()));
