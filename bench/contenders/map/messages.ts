import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { Key } from '../../workloads/data.ts';
import type { Batch, MapContender, MapSubject } from '../../workloads/map.ts';
import { INSERT } from '../../workloads/map-script.ts';

/** A client's first message is the word that the owner raises after each answer. */
export type Question = Int32Array | ['get' | 'delete', Key] | ['set', Key, unknown] | ['size'] | ['batch', Batch];

/**
 * A `Map` in one more thread. A read is a round trip, awaited with `Atomics.wait`, which spares the client its event loop;
 * a write is sent and not awaited.
 */
export const messages: MapContender = {
  name: 'messages',
  skip: ({ mix }) => (mix?.[INSERT] === 0 ? undefined : 'its size cannot be checked while inserts are on their way'),
  connect(threads) {
    const channels = Array.from({ length: threads }, () => new MessageChannel());
    const ends = channels.map(({ port1 }) => port1);
    const owner = new Worker(new URL('./owner-worker.js', import.meta.url), { workerData: ends, transferList: ends });
    return { ports: channels.map(({ port2 }) => port2), close: () => owner.terminate() };
  },
  open: (_, __, { port }) => Object.assign(client(port as MessagePort), { batch: undefined }),
};

/** The same with 500 operations in each message, for a program that can wait for its answers that long. */
export const batchedMessages: MapContender = {
  name: 'messages-batched',
  connect: messages.connect,
  open: (_, __, { port }) => client(port as MessagePort),
};

function client(port: MessagePort): MapSubject {
  const answered = new Int32Array(new SharedArrayBuffer(4));
  port.postMessage(answered);
  function ask<Answer>(question: Question): Answer {
    const before = Atomics.load(answered, 0);
    port.postMessage(question);
    // A late notification of the last answer can wake it early.
    while (Atomics.load(answered, 0) === before) Atomics.wait(answered, 0, before);
    return receiveMessageOnPort(port)?.message;
  }
  return {
    get: (key) => ask(['get', key]),
    set: (key, value) => port.postMessage(['set', key, value]),
    delete: (key) => ask(['delete', key]),
    get size() {
      return ask<number>(['size']);
    },
    batch: (operations) => ask(['batch', operations]),
  };
}
