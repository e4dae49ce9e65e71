// Counts the words of some files in a worker pool: npm start -- [files or folders]
// The use of latchless is in pool.ts and worker.ts. This file checks and compares.
import { fork } from 'node:child_process';
import type { Job, Outcome } from './pool.ts';
import { filesIn, keysOf, sampleFiles, type Unit } from './text.ts';

const expected: Record<Unit, Map<string, number>> = { words: new Map(), triples: new Map() };

function progress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}

/** Counts a file on this thread, for the check. False if it is not text. */
function countHere(unit: Unit, file: string, index: number, all: string[]): boolean {
  progress(`One thread: ${index}/${all.length} files`);
  try {
    for (const key of keysOf[unit](file)) expected[unit].set(key, (expected[unit].get(key) ?? 0) + 1);
    return true;
  } catch (error) {
    progress('');
    console.error(`Skipped ${file}: ${(error as Error).message}`);
    return false;
  }
}

async function countInPool(label: string, job: Job): Promise<string> {
  const child = fork(new URL('./pool.js', import.meta.url));
  const { counts, milliseconds, peakMiB } = await new Promise<Outcome>((resolve, reject) => {
    child.on('message', (m) =>
      typeof m === 'number' ? progress(`${label}: ${m}/${job.files.length} files`) : resolve(m as Outcome),
    );
    child.on('close', () => reject(new Error(`${label}: the pool failed`))).send(job);
  });
  if (
    counts.length !== expected[job.unit].size ||
    counts.some(([key, count]) => expected[job.unit].get(key) !== count)
  ) {
    throw new Error(`${label}: the counts differ from those of a single-threaded Map`);
  }
  return `${label.padEnd(28)}${milliseconds.toFixed(0).padStart(7)} ms${peakMiB.toFixed(0).padStart(7)} MiB at peak`;
}

async function compare(unit: Unit, files: string[]): Promise<string> {
  const shared = await countInPool('One shared map', { way: 'shared', unit, files });
  const merged = await countInPool('A Map per worker, merged', { way: 'merged', unit, files });
  return `${shared}\n${merged}\nBoth agree with a single-threaded Map.`;
}

try {
  const paths = process.argv.slice(2);
  const files = (paths.length > 0 ? paths.flatMap(filesIn) : sampleFiles('words')).filter((...args) =>
    countHere('words', ...args),
  );
  if (files.length === 0) throw new Error('Nothing to count: give files in UTF-8, or in UTF-16 with a byte-order mark');
  const comparison = await compare('words', files);
  const ranked = [...expected.words].sort(([a, x], [b, y]) => y - x || (a < b ? -1 : 1));
  const total = ranked.reduce((sum, [, count]) => sum + count, 0);
  progress('');
  console.log(`${total} words, ${ranked.length} different, in ${files.length} file${files.length === 1 ? '' : 's'}\n`);
  for (const [word, count] of ranked.slice(0, 10)) console.log(`${String(count).padStart(10)}  ${word}`);
  console.log(`\n${comparison}`);
  if (paths.length === 0) {
    const more = sampleFiles('triples').filter((...args) => countHere('triples', ...args));
    const triples = await compare('triples', more);
    progress('');
    console.log(
      `\nSharing pays when keys are many: all of TypeScript's files have ${expected.triples.size} different word triples\n`,
    );
    console.log(triples);
  }
} catch (error) {
  progress('');
  console.error((error as Error).message);
  process.exitCode = 1;
}
