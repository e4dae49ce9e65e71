import { Broadcast, CountDownLatch } from 'latchless';

export interface Configuration {
  version: number;
  endpoint: string;
}

export interface Report {
  first: Configuration;
  last: Configuration;
}

interface Task {
  configuration: Broadcast<Configuration>['handle'];
  watching: CountDownLatch['handle'];
}

/** `replay` gives the present value at once, and `skip` passes over the versions that were replaced unseen. */
export async function watch(task: Task): Promise<Report> {
  const changes = Broadcast.attach(task.configuration).subscribe({ replay: 1, skip: true });
  const first = await changes.takeAsync();
  CountDownLatch.attach(task.watching).countDown();

  // The rest of the worker reads `current`, an ordinary object. One that never awaits would `poll` between its jobs.
  let current = first;
  for await (const newer of changes.consumeAsync()) {
    if (newer.version <= current.version) throw new Error('The configuration went backwards');
    current = newer;
  }
  return { first, last: current };
}
