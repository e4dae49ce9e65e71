import type { Channels } from '../../harness/types.ts';

/** One channel straight from the producer to the consumer, in Node or in a browser. */
export function directChannel(): Channels {
  const { port1, port2 } = new MessageChannel();
  return { ports: [port1, port2] };
}
