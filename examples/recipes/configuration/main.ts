// Every worker watches one configuration. However late it starts or far it falls behind, it ends with the newest.
import { Broadcast, CountDownLatch } from 'latchless';
import { workersOf } from '../workers.ts';
import type { Configuration, Report } from './worker.ts';

const run = workersOf(import.meta.url);
const configuration = new Broadcast<Configuration>({ capacity: 1 });
configuration.publish({ version: 1, endpoint: '/v1' });

const watching = new CountDownLatch(3);
const task = { configuration: configuration.handle, watching: watching.handle };
const reports = Promise.all([1, 2, 3].map(() => run<Report>('watch', task)));
await watching.waitAsync();

for (let version = 2; version <= 1000; version++) configuration.publish({ version, endpoint: `/v${version}` });
configuration.close();
for (const { first, last } of await reports) console.log(`from ${first.endpoint} to ${last.endpoint}`);
