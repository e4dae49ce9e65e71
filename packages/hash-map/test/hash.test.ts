import { PackedKey, permute, unpermute } from '@latchless/table';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { testSeed } from '../../../test/support/seed.ts';

const packed = new PackedKey();
const hashKey = (key, seed0, seed1) => packed.take(key, seed0, seed1);

test('a 32-bit key can be had back from its hash', () => {
  const property = fc.property(
    fc.integer(),
    fc.integer(),
    fc.integer(),
    (key, a, b) => unpermute(permute(key, a, b), a, b) === key,
  );
  fc.assert(property, { seed: testSeed(), numRuns: 2000 });
});

test('keys that pack into the same words have different hashes', () => {
  const keys = [
    ...['', '\0', '\0\0', '\0\0\0\0', '\0'.repeat(256), '\u0100', '\0\x01', '\u0100\0', '\u0100\0\0\0', '\0\x01\0\0'],
    ...[
      0,
      1,
      Number.NaN,
      'NaN',
      1n,
      '1n',
      true,
      'true',
      ['a', 'b'],
      ['a,b'],
      ['ab', ''],
      Uint8Array.of(),
      Uint8Array.of(0),
    ],
  ];
  const seed = testSeed();
  expect(new Set(keys.map((key) => `${hashKey(key, seed, 1)} ${hashKey(key, seed, 2)}`)).size).toBe(keys.length);
});

test.for([
  ['consecutive integers', (i, seed) => permute(i, seed, ~seed)],
  ['integers that differ in their high bits', (i, seed) => permute(i << 17, seed, ~seed)],
  ['similar strings', (i, seed) => hashKey(`user:${i}`, seed, ~seed)],
  ['doubles', (i, seed) => hashKey(i / 8, seed, ~seed)],
])('%s spread evenly, over the bits that place them and those that sample them', ([, hash]) => {
  const seed = testSeed();
  const counts = new Array(1024).fill(0);
  for (let i = 0; i < 32_768; i++) counts[((hash(i, seed) >>> 26) << 4) | (hash(i, seed) & 15)]++;
  // Chi-squared has mean 1,023 and deviation 45 here.
  expect(counts.reduce((sum, count) => sum + (count - 32) ** 2 / 32, 0)).toBeLessThan(1400);
});
