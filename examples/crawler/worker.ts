import { lstatSync, readdirSync } from 'node:fs';
import { parentPort } from 'node:worker_threads';
import { attach, type Shared } from 'latchless';
import type { Crawl } from './main.ts';

export default function work(shared: Shared<Crawl & { worker: number }>): void {
  const { root, queue, folders, unreadable, worker } = attach(shared);
  queue.work((folder, { attempt }) => {
    const totals = { files: 0, links: 0, bytes: 0 };
    // If this throws, the folder is retried, and in the end it is among the failed.
    for (const name of readdirSync(Buffer.from(folder, 'latin1'), 'latin1')) {
      const path = folder.endsWith('/') ? folder + name : `${folder}/${name}`;
      try {
        const entry = lstatSync(Buffer.from(path, 'latin1'));
        // A link may lead back up, or out of the folder.
        if (entry.isSymbolicLink()) totals.links++;
        // A second attempt finds the same subfolders, and adds only those that the first did not get to.
        else if (entry.isDirectory()) queue.addOnce(path);
        else {
          totals.files++;
          totals.bytes += entry.size;
        }
      } catch (error) {
        unreadable.set(path, (error as Error).message);
      }
    }
    if (folder === root && attempt === 1) {
      // This stands for whatever makes a real worker get stuck.
      parentPort?.postMessage(worker);
      for (;;);
    }
    // A second attempt sets the same totals, where adding to a sum would count them twice.
    folders.set(folder, totals);
  });
}
