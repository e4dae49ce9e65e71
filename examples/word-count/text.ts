import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** The files at or under `path`. Links inside a folder are not followed. */
export function filesIn(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isFile()) return [path];
  if (!stats?.isDirectory()) throw new Error(`No such file or folder: ${path}`);
  const entries = readdirSync(path, { withFileTypes: true });
  return entries.flatMap((entry) => (entry.isFile() || entry.isDirectory() ? filesIn(join(path, entry.name)) : []));
}

/** Text that every checkout has: TypeScript's library files, and for triples its compiler and messages too. */
export function sampleFiles(unit: Unit): string[] {
  const pattern = unit === 'words' ? /lib\.[\w.]*d\.ts$/ : /\.(d\.ts|js|json)$/;
  return filesIn(dirname(createRequire(import.meta.url).resolve('typescript'))).filter((file) => pattern.test(file));
}

/** The words of a file, in lower case. Throws unless it is UTF-8, or UTF-16 with a byte-order mark. */
export function wordsOf(file: string): string[] {
  const bytes = readFileSync(file);
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  if (text.includes('\0')) throw new Error('It is binary, or UTF-16 without a byte-order mark');
  return (
    text
      .normalize()
      .toLowerCase()
      .match(/[\p{L}\p{M}\p{N}_]+/gu) ?? []
  );
}

/** Every run of three words in a file. Few of them come twice. */
export function triplesOf(file: string): string[] {
  const words = wordsOf(file);
  return words.slice(2).map((word, i) => `${words[i]} ${words[i + 1]} ${word}`);
}

/** What can be counted. */
export const keysOf = { words: wordsOf, triples: triplesOf } as const;
export type Unit = keyof typeof keysOf;
