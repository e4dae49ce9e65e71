import { threadState } from '@latchless/core/internals';

/** Runs `action` on another instance of the map as if in another thread, which a transaction's callback may not. */
export function elsewhere(map, action) {
  const running = threadState('sortedTransactions', () => ({}));
  const { depth } = running;
  running.depth = 0;
  try {
    return action(map.constructor.attach(map.handle));
  } finally {
    running.depth = depth;
  }
}
