import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { checkout } from '../support/bundle.ts';

/** The source files that leave code in a bundle of one export. */
function filesOf(name: string): string[] {
  const stdin = { contents: `export { ${name} } from 'latchless';`, resolveDir: checkout };
  const options = { stdin, absWorkingDir: checkout, tsconfig: 'tsconfig.json', format: 'esm' };
  const [{ inputs }] = Object.values(
    buildSync({ ...options, bundle: true, write: false, metafile: true }).metafile.outputs,
  );
  return Object.keys(inputs).filter((file) => inputs[file].bytesInOutput > 0);
}

const HEAVY = /codecs\/|heap\.ts|devalue|hash-map/;

test.each(['AtomicInteger', 'AtomicLongArray', 'LongAdder', 'DoubleAccumulator', 'Mutex', 'Semaphore'])(
  'a bundle of %s has neither codecs nor allocator',
  (name) => expect(filesOf(name).filter((file) => HEAVY.test(file))).toEqual([]),
);

test('a bundle of AtomicReference has them, and no locks', () => {
  const files = filesOf('AtomicReference');
  expect(files).toContain('packages/core/src/heap/heap.ts');
  expect(files.filter((file) => /\/(locks|waiting)\//.test(file))).toEqual([]);
});
