import assert from 'node:assert';
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { inspect, stripVTControlCharacters } from 'node:util';
import * as l from 'latchless';
import { chai, describe, expect, test } from 'vitest';
import { everyRuntime } from '../runtimes/programs.ts';
import { bundle, checkout } from '../support/bundle.ts';
import { exported, samples, trios } from './samples.ts';

const installed = (path) => join(checkout, '.runtimes/node_modules', path);
const jest =
  everyRuntime || existsSync(installed('expect')) ? createRequire(import.meta.url)(installed('expect')) : null;

const assertions = {
  deepStrictEqual: assert.deepStrictEqual,
  deepEqual: assert.deepEqual,
  'vitest toEqual': (a, b) => expect(a).toEqual(b),
  'vitest toStrictEqual': (a, b) => expect(a).toStrictEqual(b),
  'vitest toMatchObject': (a, b) => expect({ a }).toMatchObject({ a: b }),
  chai: (a, b) => chai.assert.deepEqual(a, b),
  ...(jest && {
    'jest toEqual': (a, b) => jest.expect(a).toEqual(b),
    'jest toStrictEqual': (a, b) => jest.expect(a).toStrictEqual(b),
  }),
};

function failureOf(assertion) {
  try {
    assertion();
  } catch (error) {
    expect(error).not.toBeInstanceOf(TypeError);
    return stripVTControlCharacters(error.message);
  }
  return expect.unreachable('the assertion passed');
}

describe('assertions', () => {
  test.for(Object.entries(assertions))('%s tells structures apart, and not attachments', ([, assertEqual]) => {
    for (const [name, one, same, other] of trios()) {
      assertEqual(one, same);
      assertEqual({ in: [one] }, { in: [same] });
      expect(failureOf(() => assertEqual(one, other)).length, name).toBeLessThan(600);
    }
  });

  test('the fields of a struct, and the sides of a lock, differ from each other', () => {
    const struct = new l.AtomicStruct({ a: l.codecs.int32, b: l.codecs.int32 }, { a: 1, b: 1 });
    const { readLock, writeLock } = new l.ReadWriteLock();
    expect(struct.field('a')).not.toEqual(struct.field('b'));
    expect(struct.field('a')).toEqual(l.AtomicInteger.attach(struct.field('a').handle));
    expect(readLock).not.toEqual(writeLock);
  });

  test.for(Object.entries(samples))('a cloned %s still gets a helpful error', ([name, { make }]) => {
    expect(() => exported[name].attach(structuredClone(make()))).toThrow(/what an instance becomes.*send its \.handle/);
  });
});

describe('printing', () => {
  test.for(trios())('%s is short in Node, vitest and chai', ([, one]) => {
    const name = one[Symbol.toStringTag];
    const picture = new RegExp(`^${name}(\\(\\d+\\))? [[{]`);
    for (const text of [inspect(one), chai.util.inspect(one), failureOf(() => expect(one).toBe(0)).slice(9)]) {
      expect(text).toMatch(picture);
      expect(text).not.toMatch(/latchlessId|memory|\[object/);
      expect(text.length).toBeLessThan(160);
    }
  });

  test('a failed assertion shows the contents', () => {
    expect(failureOf(() => expect(new l.AtomicInteger(1)).toBe(1))).toMatch(/^expected AtomicInteger \{ 1 \} to be 1/);
    expect(chai.util.inspect(samples.CopyOnWriteMap.make())).toBe("CopyOnWriteMap(1) { 'a' => 1 }");
    if (jest) expect(failureOf(() => jest.expect(samples.TreiberStack.make()).toBe(0))).toContain('Received: [2, 1]');
  });

  test('an inspector that passes nothing, or sets no limit, gets a short picture', () => {
    const list = l.CopyOnWriteArrayList.from(Array(5000).fill(7));
    expect(new l.AtomicInteger(1)[inspect.custom]()).toBe('AtomicInteger { 1 }');
    expect(list[inspect.custom](2, {}, inspect)).toMatch(
      /^CopyOnWriteArrayList\(5000\) \[\s+(7,\s+){100}\.\.\. 4900 more/,
    );
  });

  test('iterators show none of their insides', () => {
    const iterators = Object.values(samples).flatMap(({ make }) => {
      const thing = make();
      return ['entries', 'keys', 'range', 'consume', 'consumeAsync'].flatMap((method) => thing[method]?.() ?? []);
    });
    expect(iterators.length).toBeGreaterThan(15);
    for (const iterator of iterators) {
      expect(inspect(iterator)).toMatch(/^[\w [\]]*(Iterator|Generator|Entries)\]? \{[^{}:]{0,40}\}$/);
    }
  });

  test.for([
    ['Bun', '@oven/bun-linux-x64/bin/bun'],
    ['Deno', '@deno/linux-x64-glibc/deno'],
  ])('%s compares and prints them too', ([, path], { skip }) => {
    skip(!everyRuntime && !existsSync(installed(path)), 'not installed');
    const program = bundle(new URL('./inspect-program.ts', import.meta.url));
    const options = { timeout: 100_000, env: { ...process.env, NO_COLOR: '1', DENO_NO_UPDATE_CHECK: '1' } };
    const bare = (text) => text.replace(/[\s,]/g, '').replaceAll('"', "'");
    const rows = JSON.parse(execFileSync(installed(path), ['run', program], options));
    expect(rows.map((row) => row.with(3, bare(row[3])))).toEqual(
      trios().map(([name, one]) => [name, true, false, bare(inspect(one))]),
    );
  });
});

describe('conversion', () => {
  test.for(Object.entries(samples))('%s gives its contents to JSON and to a template, and keeps them', ([, sample]) => {
    const { json } = sample;
    const thing = sample.make();
    expect(JSON.stringify({ thing })).toBe(JSON.stringify({ thing: json }));
    expect(`${thing}`).toBe(json.constructor === Object ? JSON.stringify(json) : String(json));
    expect(thing.toString()).toBe(`${thing}`);
    expect(thing.toJSON()).toEqual(json);
  });

  test.for(trios())('JSON of %s is short', ([, one]) => expect(JSON.stringify(one).length).toBeLessThan(100));

  test.for([l.codecs.int32, l.codecs.structured()])('a long buffer gives all its items, which stay', (value) => {
    for (const Class of [l.BoundedBuffer, l.SpscBuffer]) {
      const items = Array.from({ length: 5000 }, (_, i) => i);
      const buffer = new Class({ capacity: 5000, value });
      for (const item of items) buffer.put(item);
      buffer.take();
      expect(JSON.parse(JSON.stringify(buffer))).toEqual(items.slice(1));
      expect(buffer.drain()).toEqual(items.slice(1));
    }
  });

  test('a number takes part in arithmetic', () => {
    expect([new l.AtomicInteger(3) + 1, new l.AtomicLong(3n) + 1n, new l.AtomicDouble(10) > 9]).toEqual([4, 4n, true]);
    expect(`${new l.AtomicReference(null)}`).toBe('null');
  });

  test('values convert as they would outside, and bigints at any depth', () => {
    const value = { when: new Date(0), ids: [{ id: 1n }] };
    expect(JSON.stringify(new l.AtomicReference(value))).toBe('{"when":"1970-01-01T00:00:00.000Z","ids":[{"id":"1"}]}');
  });
});
