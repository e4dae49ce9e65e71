/* Which files count as algorithms. The rule takes in a new package by itself. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A file counts if it calls a method of a `Memory`, a `Shield` or a `Heap`… */
const TOUCHES_MEMORY = /\b(memory|shield|heap)\.\w+\(/;

/** …or if it decides or retries through another that does. */
const ALSO = [
  /^packages\/core\/src\/(heap|reclamation)\//,
  /^packages\/core\/src\/keyed\/update\.ts$/,
  /^packages\/atomics\/src\/(cells|fold)\.ts$/,
  /^packages\/copy-on-write\/src\/store\.ts$/,
  /^packages\/locks\/src\/condition\.ts$/,
];

const NEVER = [
  /^packages\/(checker|latchless)\//,
  // The checker replaces `Memory`. Handles and encodings are sequential, and the model tests cover them.
  /^packages\/core\/src\/(memory|structure|codecs)\//,
  /^packages\/core\/src\/values\/(?!word\.ts)/,
  // These only make and attach structures.
  /\/(open(-\w+)?|atomic-struct)\.ts$/,
  // The scheduler runs synchronous code only.
  /-async\.ts$/,
];

/** Such as `packages/stack`. */
export function packageOf(file: string): string {
  return file.split('/').slice(0, 2).join('/');
}

/** The TypeScript files under a folder of each package, relative to the checkout. */
function filesIn(checkout: string, folder: 'src' | 'test'): string[] {
  return readdirSync(join(checkout, 'packages')).flatMap((name) => {
    if (!readdirSync(join(checkout, 'packages', name)).includes(folder)) return [];
    const paths = readdirSync(join(checkout, 'packages', name, folder), { recursive: true, encoding: 'utf8' });
    return paths.filter((path) => path.endsWith('.ts')).map((path) => `packages/${name}/${folder}/${path}`);
  });
}

export function algorithmFiles(checkout: string): string[] {
  return filesIn(checkout, 'src').filter((file) => {
    if (NEVER.some((pattern) => pattern.test(file))) return false;
    return (
      ALSO.some((pattern) => pattern.test(file)) || TOUCHES_MEMORY.test(readFileSync(join(checkout, file), 'utf8'))
    );
  });
}

/** The tests that use the checker, other than its own. */
export function scheduledTests(checkout: string): string[] {
  return filesIn(checkout, 'test').filter(
    (file) =>
      file.endsWith('.test.ts') &&
      !file.startsWith('packages/checker/') &&
      readFileSync(join(checkout, file), 'utf8').includes("'@latchless/checker'"),
  );
}
