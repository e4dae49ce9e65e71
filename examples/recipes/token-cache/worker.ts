import { setTimeout } from 'node:timers/promises';
import { AtomicInteger, AtomicReference, CountDownLatch, Mutex } from 'latchless';

export interface Token {
  text: string;
  expires: number;
}

interface Task {
  now: number;
  token: AtomicReference<Token>['handle'];
  refreshing: Mutex['handle'];
  issued: AtomicInteger['handle'];
  sawExpiry: CountDownLatch['handle'];
}

/** Stands in for a slow call to an issuer. */
async function fetchToken({ now, issued }: Task): Promise<Token> {
  await setTimeout(10);
  return { text: `token-${AtomicInteger.attach(issued).incrementAndGet()}`, expires: now + 60 };
}

export async function getToken(task: Task): Promise<string> {
  const token = AtomicReference.attach(task.token);
  const cached = token.get();
  if (cached.expires > task.now) return cached.text;

  // Forces the worst case: every thread has found the token expired before any refreshes it.
  const sawExpiry = CountDownLatch.attach(task.sawExpiry);
  sawExpiry.countDown();
  await sawExpiry.waitAsync();

  return Mutex.attach(task.refreshing).withLockAsync(async () => {
    // Whoever held the lock before may have refreshed it.
    if (token.get().expires <= task.now) token.set(await fetchToken(task));
    return token.get().text;
  });
}
