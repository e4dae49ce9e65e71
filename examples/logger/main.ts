// Three workers log through one buffer, and a fourth writes the lines to a file in batches.
//   npm run example -- examples/logger/main.ts [file]
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BoundedBuffer, codecs } from 'latchless';
import { Piscina } from 'piscina';

const path = process.argv[2] ?? join(mkdtempSync(join(tmpdir(), 'logger-')), 'requests.log');
const names = ['alpha', 'beta', 'gamma'];
// The writer keeps a thread to itself for as long as the log is open.
const threads = names.length + 1;
const pool = new Piscina({
  filename: new URL('./worker.js', import.meta.url).href,
  minThreads: threads,
  maxThreads: threads,
});

const log = new BoundedBuffer({ capacity: 4096, value: codecs.string });
const writing = pool.run({ log: log.handle, path }, { name: 'write' });
const serving = Promise.all(
  names.map((name) => pool.run({ log: log.handle, name, requests: 20_000 }, { name: 'serve' })),
);

try {
  // The writer still gets every line that was accepted before the close.
  const [{ lines, writes }] = await Promise.all([writing, serving.then(() => log.close())]);
  console.log(`${lines} lines in ${writes} writes to ${path}`);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
} finally {
  // If the writer has failed, this frees the workers that wait for room.
  log.close();
  await pool.close();
}
