// Counts the words of some files in a worker pool: npm start -- [files or folders]
// The use of latchless is in pool.ts and worker.ts. This file checks and compares.
import { fork } from 'node:child_process';
import type { Outcome } from './pool.ts';
import { filesIn, sampleFiles, wordsOf } from './text.ts';

const expected = new Map<string, number>();

function progress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}

/** Counts a file on this thread, for the check. False if it is not text. */
function countHere(file: string, index: number, all: string[]): boolean {
  progress(`One thread: ${index}/${all.length} files`);
  try {
    for (const word of wordsOf(file)) expected.set(word, (expected.get(word) ?? 0) + 1);
    return true;
  } catch (error) {
    progress('');
    console.error(`Skipped ${file}: ${(error as Error).message}`);
    return false;
  }
}

async function countInPool(label: string, way: string, files: string[]): Promise<string> {
  const child = fork(new URL('./pool.js', import.meta.url));
  const { counts, milliseconds, peakMiB } = await new Promise<Outcome>((resolve, reject) => {
    child.on('message', (m) =>
      typeof m === 'number' ? progress(`${label}: ${m}/${files.length} files`) : resolve(m as Outcome),
    );
    child.on('close', () => reject(new Error(`${label}: the pool failed`))).send({ way, files });
  });
  if (counts.length !== expected.size || counts.some(([word, count]) => expected.get(word) !== count)) {
    throw new Error(`${label}: the counts differ from those of a single-threaded Map`);
  }
  return `${label.padEnd(28)}${milliseconds.toFixed(0).padStart(7)} ms${peakMiB.toFixed(0).padStart(7)} MiB at peak`;
}

try {
  const paths = process.argv.slice(2);
  const files = (paths.length > 0 ? paths.flatMap(filesIn) : sampleFiles()).filter(countHere);
  if (files.length === 0) throw new Error('Nothing to count: give files in UTF-8, or in UTF-16 with a byte-order mark');
  const shared = await countInPool('One shared map', 'shared', files);
  const merged = await countInPool('A Map per worker, merged', 'merged', files);
  const ranked = [...expected].sort(([a, x], [b, y]) => y - x || (a < b ? -1 : 1));
  const total = ranked.reduce((sum, [, count]) => sum + count, 0);
  progress('');
  console.log(`${total} words, ${ranked.length} different, in ${files.length} file${files.length === 1 ? '' : 's'}\n`);
  for (const [word, count] of ranked.slice(0, 10)) console.log(`${String(count).padStart(10)}  ${word}`);
  console.log(`\n${shared}\n${merged}\nBoth agree with a single-threaded Map.`);
} catch (error) {
  progress('');
  console.error((error as Error).message);
  process.exitCode = 1;
}
