import type { MessagePort } from 'node:worker_threads';
import { payloadCases } from '../cases/payload-cases.ts';
import { directChannel } from '../contenders/queue/channel.ts';
import type { Case } from '../harness/types.ts';
import type { QueueContender } from '../workloads/queue.ts';

const postMessage: QueueContender = {
  name: 'postMessage',
  connect: directChannel,
  open(_, __, seat) {
    const port = seat.port as MessagePort;
    return {
      put: (item) => port.postMessage(item),
      listen: (receive) => Object.assign(port, { onmessage: ({ data }: { data: unknown }) => receive(data) }),
    };
  },
};

export const browserCases: Case[] = payloadCases('browser', [], [postMessage]);
