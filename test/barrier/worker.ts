import { CyclicBarrier } from 'latchless';

/** Each round, writes its own cell and reads all of them, with plain accesses. Gives the rounds that it led. */
export function rounds({ handle, cells, index, count }) {
  const barrier = CyclicBarrier.attach(handle);
  let led = 0;
  for (let round = 1; round <= count; round++) {
    cells[index] = round;
    if (barrier.wait()) led++;
    if (cells.some((cell) => cell !== round)) throw new Error(`Round ${round} saw ${cells}`);
    barrier.wait();
  }
  return led;
}

/** Waits once for each of `timeouts`, and then exits. */
export function waitAndExit({ handle, timeouts }) {
  const barrier = CyclicBarrier.attach(handle);
  try {
    for (const timeout of timeouts) barrier.wait({ timeout });
  } finally {
    process.exit(0);
  }
}
