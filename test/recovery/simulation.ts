/* Deaths by the million: a thread is abandoned at a random access, plain or atomic, and then recovered. */
import { workerData } from 'node:worker_threads';
import { Memory, openHandle, Region, thisOwner } from '@latchless/core';
import { forgetShields } from '@latchless/core/testing';
import { seededRandom } from '../support/random.ts';
import { audit, create, emptied, handlesOf, open, step } from './workload.ts';

const DEATH = Symbol('death');
const ACCESSES = ['load', 'store', 'cas', 'casNoted', 'compareExchange', 'add', 'or', 'orNoted', 'and', 'andNoted'];
const random = seededRandom(workerData.seed);
let fuse = Infinity;
let atomic = 0;

const originals = {};
for (const name of [...ACCESSES, 'read', 'write', 'move', 'writePair', 'clear']) {
  const original = Memory.prototype[name];
  const weight = Number(ACCESSES.includes(name));
  originals[name] = original;
  Memory.prototype[name] = function (a, b, c, d, e, f, g, h, i) {
    // Once the fuse has burnt down every access throws, so `finally` blocks have no effect.
    if (--fuse < 0) throw DEATH;
    atomic += weight;
    return original.call(this, a, b, c, d, e, f, g, h, i);
  };
}

/** Runs `work` until it dies, if it does. */
function mortal(accesses, work) {
  fuse = accesses;
  try {
    work();
    return false;
  } catch (error) {
    if (error !== DEATH) throw error;
    forgetShields();
    return true;
  } finally {
    fuse = Infinity;
  }
}

/** The atomic accesses, and the milliseconds, of the same 20,000 calls on a lane that has been emptied. */
function cost(lane) {
  const [calls, own] = [seededRandom(1), { ...open(handlesOf(lane)), acks: lane.acks.map(() => 0) }];
  const [before, start] = [atomic, performance.now()];
  for (let i = 0; i < 20_000; i++) step(own, calls);
  const spent = { accesses: atomic - before, milliseconds: performance.now() - start };
  emptied(own);
  return spent;
}

const lane = create();
const handles = handlesOf(lane);
const regions = [handles.map, handles.buffer].map((handle) => new Region(openHandle(handle.latchless, handle).memory));
const empty = emptied(lane);
const first = cost(lane);
// The dead threads have this thread's name, so it must have no pin of its own while it recovers them.
const recover = () => {
  for (const region of regions) region.recover(thisOwner());
};

for (let death = 0; death < workerData.deaths; death++) {
  // One in 50 lives long enough to take a pin.
  mortal(random(death % 50 === 0 ? 10_000 : 400), () => {
    for (const victim = open(handles); ; ) step(victim, random);
  });
  // One recoverer in four dies too.
  while (mortal(random(4) === 0 ? random(100) : Infinity, recover));
  audit(open(handles));
}

const stranded = emptied(lane) - empty;
const last = cost(lane);
const records = Math.max(...regions.map((region) => region.hazardRecordCount()));
Object.assign(Memory.prototype, originals);
const fresh = create();
const ratios = Array.from({ length: 9 }, () => cost(lane).milliseconds / cost(fresh).milliseconds).sort();
workerData.port.postMessage({ stranded, records, accesses: last.accesses / first.accesses, time: ratios[4] });
