import { expect, test } from 'vitest';
import { SIGN } from '../src/key.ts';
import { nearestOfFew, nearestOfMany } from '../src/search.ts';

test('every key is placed rightly among any number of entries, with no read of another word', () => {
  const first = 6;
  for (let count = 1; count <= 64; count++) {
    const stored = new Map(Array.from({ length: count }, (_, i) => [String(first + 2 * i), (2 * i - 40) ^ SIGN]));
    const words = new Proxy(
      {},
      { get: (_, at) => stored.get(at) ?? expect.unreachable(`word ${String(at)} was read`) },
    );
    for (let place = -1; place <= 2 * count; place++) {
      const found = (count < 8 ? nearestOfFew : nearestOfMany)(words, first, count, place - 40);
      expect([count, place, found]).toEqual([count, place, first + 2 * Math.min((place + 1) >> 1, count - 1)]);
    }
  }
});
