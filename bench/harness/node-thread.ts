import { Piscina } from 'piscina';
import type { Lap, Request } from './perform.ts';
import type { Thread } from './thread-session.ts';

/** A piscina pool of one, because a pool cannot be told which thread gets a task. */
export function nodeThread(filename: string): Thread {
  const pool = new Piscina<Request, Lap>({ filename, minThreads: 1, maxThreads: 1 });
  // A thread that dies between tasks shows in the next task, which finds no player.
  pool.on('error', () => {});
  return {
    run: (request, transferList) => pool.run(request, { transferList: transferList as never }),
    destroy: () => pool.destroy(),
  };
}
