import { CountDownLatch } from 'latchless';
import { type Handles, IDS, trackers, type Way } from './trackers.ts';

interface Task {
  way: Way;
  handles: Handles;
  watching: CountDownLatch['handle'];
  driving: CountDownLatch['handle'];
}

/** Every move keeps y = -x, so a point that mixes two moves shows. */
export function drive({ way, handles, watching, driving }: Task): void {
  const tracker = trackers[way](handles);
  CountDownLatch.attach(watching).wait();
  for (let x = 1; x <= 2000; x++) for (const id of IDS) tracker.move(id, { x, y: -x });
  CountDownLatch.attach(driving).countDown();
}

/** Counts the torn points that it sees while the drivers run. */
export function watch({ way, handles, watching, driving }: Task): number {
  const tracker = trackers[way](handles);
  const drivers = CountDownLatch.attach(driving);
  let torn = 0;
  CountDownLatch.attach(watching).countDown();
  while (drivers.count > 0) {
    for (const point of [tracker.locate('bus'), ...tracker.snapshot().values()])
      if (!point || point.x !== -point.y) torn++;
  }
  return torn;
}
