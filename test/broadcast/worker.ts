import { Broadcast, errorCode } from 'latchless';

/** A message says who sent it and its number, and its text follows from those, so that a torn one shows. */
export const textOf = (number) => `${number};`.repeat(number % 97 === 0 ? 2000 : number % 5);

/** Publishes until the broadcast closes, or `count` messages. `sent[id]` counts those accepted. */
export function publish({ handle, id, count, sent }) {
  const broadcast = Broadcast.attach(handle);
  try {
    for (let number = 0; number < count; Atomics.store(sent, id, ++number))
      broadcast.publish({ id, number, text: textOf(number) });
  } catch (error) {
    if (errorCode(error) !== 'ERR_CLOSED') throw error;
  }
}

/** Gives each message that it had as [position, id, number], and the position of the end, counted from `missed` too. */
export async function follow({ handle, blocking, ready }) {
  const subscription = Broadcast.attach(handle).subscribe();
  Atomics.add(ready, 0, 1);
  const seen = [];
  for (let position = 0; ; ) {
    try {
      const { id, number, text } = blocking ? subscription.take() : await subscription.takeAsync();
      if (text !== textOf(number)) throw new Error(`Message ${number} of ${id} is torn`);
      seen.push([position++, id, number]);
    } catch (error) {
      if (errorCode(error) === 'ERR_CLOSED') return { seen, end: position };
      if (errorCode(error) !== 'ERR_LAGGED') throw error;
      position += error.missed;
    }
  }
}

/** Publishes and reads until it is terminated. */
export function toil({ handle, id, sent }) {
  const broadcast = Broadcast.attach(handle);
  const subscription = broadcast.subscribe({ skip: true });
  for (let number = 0; ; Atomics.store(sent, id, ++number)) {
    broadcast.publish({ id, number, text: textOf(number) });
    subscription.take();
  }
}
