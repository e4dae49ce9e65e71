import { workerData } from 'node:worker_threads';
import { seededRandom } from '../support/random.ts';
import { open, step } from './workload.ts';

const lane = open(workerData.handles);
for (const random = seededRandom(workerData.seed); ; ) step(lane, random);
