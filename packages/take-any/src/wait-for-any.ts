/*
 * Waiting for a choice: one ordinary async wait on the word of each source, any of which repeats the choice.
 *
 * The run that takes an item also settles the promise and cancels every wait. So a timeout or an abort comes either
 * before the take or too late, and no wait outlives the call. A cancelled wait passes on any wake-up that it has had.
 */
import { type Limit, waitForAsync } from '@latchless/core';
import type { Choice, Chosen } from './choice.ts';

/** Resolves to `null` once every source is finished. */
export function waitForAny<T>(choice: Choice<T>, limit: Limit, call: string): Promise<Chosen<T> | null> {
  return new Promise((resolve, reject) => {
    const cancels: ((reason: unknown) => void)[] = [];
    const ownLimit: Limit = { ...limit, onWait: (cancel) => cancels.push(cancel) };
    let state: 'waiting' | 'choosing' | 'settled' = 'waiting';

    const settle = <O>(how: (outcome: O) => void, outcome: O): void => {
      if (state === 'settled') return;
      state = 'settled';
      how(outcome);
      for (const cancel of cancels) cancel(undefined);
    };
    const choose = (): void => {
      // The choice serves the waiters that are ahead of this call. Its own waits then fail, which stops it there.
      state = 'choosing';
      try {
        const chosen = choice.poll();
        if (chosen === undefined) state = 'waiting';
        else settle(resolve, chosen);
      } catch (error) {
        settle(reject, error);
      }
    };

    choice.sources.forEach((source, index) => {
      const isOver = (): true | undefined => state === 'settled' || choice.finished.has(index) || undefined;
      const attempt = (): true | undefined => {
        if (state === 'waiting' && !isOver() && source.ready()) choose();
        return isOver();
      };
      if (!isOver()) waitForAsync(source.word, attempt, ownLimit, call).catch((error) => settle(reject, error));
    });
  });
}
