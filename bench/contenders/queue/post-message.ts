import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import type { QueueContender } from '../../workloads/queue.ts';
import { directChannel } from './channel.ts';

/** A channel straight from producer to consumer, read by its `message` event. It has no capacity to wait for. */
export const postMessage: QueueContender = {
  name: 'postMessage',
  connect: directChannel,
  open(_, __, seat) {
    const port = seat.port as MessagePort;
    return {
      put: (item) => port.postMessage(item),
      listen: (receive) => port.removeAllListeners('message').on('message', receive),
    };
  },
};

/** The same channel read by spinning on `receiveMessageOnPort`, with no event loop. A batch is one message. */
export const polledMessages: QueueContender = {
  name: 'postMessage-polled',
  connect: directChannel,
  open(_, __, seat) {
    const port = seat.port as MessagePort;
    const put = (item: unknown): void => port.postMessage(item);
    function take(): unknown {
      for (;;) {
        const received = receiveMessageOnPort(port);
        if (received !== undefined) return received.message;
      }
    }
    function takeInto(items: Int32Array): number {
      const batch = take() as Int32Array;
      items.set(batch);
      return batch.length;
    }
    return { put, take, putAll: put, takeInto };
  },
};
