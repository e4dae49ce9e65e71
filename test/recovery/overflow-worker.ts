/* Calls each structure with every amount of stack left, from none to enough, and then looks for lasting harm. */
import { deepEqual, equal } from 'node:assert/strict';
import { parentPort, workerData } from 'node:worker_threads';
import { openHandle, Region } from '@latchless/core';
import { inProgress } from '@latchless/core/testing';
import { seededRandom } from '../support/random.ts';
import { foreignShield } from '../support/shields.ts';
import { subjects } from './overflow-subjects.ts';

const random = seededRandom(workerData.seed);
const subject = subjects[workerData.name];
const structure = subject.create();
const region = new Region(openHandle(structure.handle.latchless, structure.handle).memory);
let overflows = 0;
let successes = 0;

function attempt() {
  subject.call(structure, random);
}

/** Tries a call in each frame on the way back up. Arguments shift the stack by a word each. */
function dive() {
  try {
    dive();
  } catch {}
  for (let words = 0; words < 12 && successes < 150; words++) {
    try {
      Reflect.apply(attempt, undefined, padding[words]);
      successes++;
    } catch (error) {
      if (error instanceof RangeError) overflows++;
      else failure ??= error;
    }
  }
}

function usedWhenEmpty() {
  subject.empty(structure);
  return structure.stats().usedBytes;
}

const padding = Array.from({ length: 12 }, (_, words) => Array(words).fill(0));
let failure: unknown;
const empty = usedWhenEmpty();
// The first rounds meet functions that are not compiled yet, and the last ones optimized code.
for (let round = 0; round < workerData.rounds; round++) {
  successes = 0;
  dive();
  if (failure) throw failure;
  // Whatever was left is recovered by the next microtask, if it keeps other threads waiting.
  if (subject.blocks) {
    await null;
    equal(inProgress.shield, undefined);
  }
  if (subject.count) equal(structure.size, subject.count(structure));
  for (let i = 0; i < 10 * round; i++) attempt();
}
equal(usedWhenEmpty() - empty <= (subject.slack ?? 0), true, `${usedWhenEmpty() - empty} bytes are stranded`);
deepEqual(inProgress, { shield: undefined, enclosing: [], tidying: undefined });
const records = region.hazardRecordCount();
for (let i = 0; i < records; i++) foreignShield(region);
equal(region.hazardRecordCount(), records, 'a record is still claimed');
parentPort.postMessage(overflows);
