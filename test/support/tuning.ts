import { basicTuning, tuning } from '@latchless/core';
import { retune } from '@latchless/core/testing';
import { onTestFinished } from 'vitest';
import { seededRandom } from './random.ts';
import { testSeed } from './seed.ts';
import { thresholds } from './thresholds.ts';

/** Turns this thread's tuning until the running test ends. Hash seeds then follow the test's seed. */
export function tune(settings = {}): void {
  const before = { ...basicTuning, ...tuning };
  const random = seededRandom(testSeed());
  retune({ random: () => random(2 ** 32), ...thresholds(settings) });
  onTestFinished(() => retune(before));
}
