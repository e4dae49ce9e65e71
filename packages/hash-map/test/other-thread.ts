import { vi } from 'vitest';

/** The class from a second copy of the library, whose pins are out of this copy's reach as another thread's are. */
export async function inOtherThread() {
  vi.resetModules();
  return (await import('../src/index.ts')).ConcurrentHashMap;
}
