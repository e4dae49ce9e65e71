import { BroadcastChannel } from 'node:worker_threads';
import * as latchless from 'latchless';
import type { Contender } from '../harness/types.ts';
import { type BroadcastSubject, WINDOW } from '../workloads/broadcast.ts';

type BroadcastContender<Channel> = Contender<object, BroadcastSubject, { channel: Channel; batches: Int32Array }>;

const counters = (threads: number): Int32Array => new Int32Array(new SharedArrayBuffer(4 * threads));

export const blockingBroadcast: BroadcastContender<latchless.Broadcast['handle']> = {
  name: 'Broadcast',
  ours: true,
  create: (_, threads) => ({
    channel: new latchless.Broadcast({ capacity: WINDOW }).handle,
    batches: counters(threads),
  }),
  open({ channel, batches }) {
    const broadcast = latchless.Broadcast.attach(channel);
    const subscription = broadcast.subscribe();
    return {
      batches,
      publish: (message) => broadcast.publish(message),
      receiveWhile(receive) {
        while (receive(subscription.take()));
        return undefined;
      },
    };
  },
};

/** On the event loop, as a `BroadcastChannel` is. */
export const asyncBroadcast: typeof blockingBroadcast = {
  ...blockingBroadcast,
  name: 'Broadcast-async',
  open(shared, params, seat) {
    const subscription = latchless.Broadcast.attach(shared.channel).subscribe();
    return {
      ...blockingBroadcast.open(shared, params, seat),
      async receiveWhile(receive) {
        while (receive(await subscription.takeAsync()));
      },
    };
  },
};

export const broadcastChannel: BroadcastContender<string> = {
  name: 'BroadcastChannel',
  create: (_, threads) => ({ channel: crypto.randomUUID(), batches: counters(threads) }),
  open({ channel: name, batches }) {
    const channel = new BroadcastChannel(name);
    return {
      batches,
      publish: (message) => channel.postMessage(message),
      receiveWhile: (receive) =>
        new Promise((resolve) => {
          channel.onmessage = (event) => receive((event as MessageEvent).data) || resolve();
        }),
    };
  },
};
