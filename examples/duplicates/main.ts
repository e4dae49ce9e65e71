// Lists the files that have the same contents. With --kill, a worker dies in the middle of a file.
//   npm run example -- examples/duplicates/main.ts [--kill] <folders or files>
import { AtomicInteger } from 'latchless';
import { ThreadPool } from 'latchless/node';
import { type File, filesIn } from './files.ts';
import type * as tasks from './worker.ts';

const args = process.argv.slice(2);
const roots = args.filter((arg) => arg !== '--kill');
if (roots.length === 0) {
  console.error('Name the folders to search');
  process.exit(2);
}

function skip(path: Buffer, reason: string): void {
  console.error(`Skipped ${path}: ${reason}`);
  process.exitCode = 1;
}

/** The groups of two or more files that have the same key. */
function alike(files: File[], keyOf: (file: File, index: number) => unknown): File[][] {
  const groups = new Map<unknown, File[]>();
  files.forEach((file, index) => {
    const key = keyOf(file, index);
    if (!groups.get(key)?.push(file)) groups.set(key, [file]);
  });
  return [...groups.values()].filter((group) => group.length > 1);
}

const files = filesIn(roots, skip);
const candidates = alike(files, ({ size }) => size).flat();

const state: tasks.State = { fuse: new AtomicInteger(args.includes('--kill') ? Math.ceil(candidates.length / 2) : 0) };

const pool = new ThreadPool<typeof tasks>(new URL('./worker.js', import.meta.url), { state });
const paths = candidates.map(({ path }) => path);
const digests = await pool.map('digest', paths);
await pool.close();

const groups = alike(candidates, (file, index) => {
  const { sha256, problem } = digests[index] as tasks.Digest;
  if (problem !== undefined) skip(file.path, problem);
  return sha256 ?? file;
});
let spare = 0;
for (const group of groups) {
  const { size } = group[0] as File;
  spare += size * (group.length - 1);
  console.log(`${group.length} copies of ${size} bytes:\n${group.map(({ path }) => `  ${path}\n`).join('')}`);
}
console.log(`Files: ${files.length}. Groups of copies: ${groups.length}. Bytes to spare: ${spare}.`);
