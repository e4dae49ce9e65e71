// Adds up the files under a folder, with workers that feed their own queue by `addOnce`. One worker is aborted midway.
//   npm run example -- examples/crawler/main.ts [folder]
import { opendirSync } from 'node:fs';
import { ConcurrentHashMap, codecs, share, WorkQueue } from 'latchless';
import { recoverOnExit } from 'latchless/node';
import { Piscina } from 'piscina';

const [folder = '.', ...extra] = process.argv.slice(2);
try {
  if (extra.length > 0) throw new Error('give one folder');
  opendirSync(folder).closeSync();
} catch (error) {
  console.error(`Cannot crawl ${JSON.stringify(folder)}: ${(error as Error).message}`);
  process.exit(1);
}

const totals = codecs.struct({ files: codecs.float64, links: codecs.float64, bytes: codecs.float64 });
// A name need not be UTF-8, so paths are kept as their bytes, one to a character.
const crawl = {
  root: Buffer.from(folder).toString('latin1'),
  queue: new WorkQueue({ value: codecs.string }),
  folders: new ConcurrentHashMap({ key: codecs.string, value: totals }),
  unreadable: new ConcurrentHashMap({ key: codecs.string, value: codecs.string }),
};
export type Crawl = typeof crawl;

recoverOnExit(crawl);
crawl.queue.addOnce(crawl.root);

const pool = new Piscina({ filename: new URL('./worker.js', import.meta.url).href, minThreads: 0, maxThreads: 3 });
const aborts = [0, 1, 2].map(() => new AbortController());
pool.on('message', (worker: number) => {
  console.log(`Aborting worker ${worker} in the middle of a folder`);
  aborts[worker]?.abort();
});
const workers = aborts.map(({ signal }, worker) =>
  pool.run(share({ ...crawl, worker }), { signal }).catch((error) => signal.aborted || Promise.reject(error)),
);

// Closing any earlier would refuse the folders that the workers find.
await Promise.all([crawl.queue.joinAsync().then(() => crawl.queue.close()), ...workers]);
await pool.close();

for (const { item, reason } of crawl.queue.drainFailed()) crawl.unreadable.set(item, reason);
for (const [path, reason] of crawl.unreadable) {
  console.error(`Skipped ${JSON.stringify(Buffer.from(path, 'latin1').toString())}: ${reason}`);
}
const sum = (name: 'files' | 'links' | 'bytes'): number =>
  [...crawl.folders.values()].reduce((total, each) => total + each[name], 0);
console.log(
  `${crawl.folders.size} folders, ${sum('files')} files, ${sum('bytes')} bytes, ${sum('links')} links not followed, ${crawl.unreadable.size} unreadable`,
);
