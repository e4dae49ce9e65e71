// Prints what two streams over `consumeAsync` got, and what a destroyed one left in its buffer.
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { BoundedBuffer, codecs, SpscBuffer } from 'latchless';

const report = {};
for (const Buffer of [BoundedBuffer, SpscBuffer]) {
  const buffer = new Buffer({ capacity: 4, value: codecs.int32 });
  const left = [];
  for (const reason of [undefined, new Error('The client has gone')]) {
    const stream = Readable.from(buffer.consumeAsync()).resume();
    const closed = new Promise((resolve) => stream.on('close', resolve).on('error', () => {}));
    await setImmediate();
    stream.destroy(reason);
    await closed;
    buffer.offer(42);
    await setImmediate();
    left.push(buffer.poll());
  }

  const producer = `
    const buffer = require('latchless').${Buffer.name}.attach(require('worker_threads').workerData);
    for (let i = 1; i <= 1000; i++) buffer.put(i);
    buffer.close();`;
  const exited = once(new Worker(producer, { eval: true, workerData: buffer.handle }), 'exit');
  const sum = await Readable.from(buffer.consumeAsync()).reduce((a, b) => a + b);
  await exited;
  report[Buffer.name] = { left, sum };
}
console.log(JSON.stringify(report));
