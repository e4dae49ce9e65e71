import { Memory } from '@latchless/core';
import { transformSync } from 'esbuild';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ATOMICS, EXPANSIONS, expandAccesses } from '../../scripts/inline-accesses.ts';
import { soak, testSeed } from '../support/seed.ts';

const WORDS = 16;
const receiver = fc.constantFrom('memory', 'this.memory', 'other.memory');

/** Accesses whose arguments are accesses, have effects, or run in closures. One position in 17 is past the end. */
const { number, effect } = fc.letrec((tie) => {
  const position = tie('number').map((at) => `(${at} & 255) % ${WORDS + 1}`);
  const call = (names, ...values) =>
    fc
      .tuple(receiver, fc.constantFrom(...names), position, ...values)
      .map(([on, name, ...args]) => `${on}.${name}(${args})`);
  return {
    number: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom('i++', 'i', '0', '-1'),
      call(['read', 'load']),
      call(['cas'], tie('number'), tie('number')).map((cas) => `+!${cas}`),
      call(['compareExchange'], tie('number'), tie('number')),
      fc.tuple(tie('number'), tie('number')).map(([a, b]) => `(${a} ^ ${b})`),
      tie('number').map((body) => `(() => ${body})()`),
    ),
    effect: call(['write', 'store'], tie('number')),
  };
});

/** The results, and the memory afterwards. Both views start too short, so accesses have to renew them. */
function run(code) {
  const buffers = [0, 1].map(() => new SharedArrayBuffer(16, { maxByteLength: 4 * WORDS }));
  const [first, second] = buffers.map((buffer) => new Memory(buffer));
  for (const buffer of buffers) buffer.grow(4 * WORDS);
  const program = new Function(`${transformSync(code, { loader: 'ts' }).code}; return program;`)();
  const results = [];
  try {
    program.call({ memory: first }, first, { memory: second }, results);
  } catch (error) {
    return [results, `${error.name}: ${error.message.replace(/\d+/, '')}`];
  }
  return [results, buffers.map((buffer) => [...new Int32Array(buffer)])];
}

test('accesses that are written out do what the methods do', () => {
  const property = fc.property(fc.array(fc.oneof(number, effect), { minLength: 1, maxLength: 8 }), (expressions) => {
    const steps = expressions.map((expression) => `results.push(${expression});`).join('\n');
    const code = `function program(memory: Memory, other, results): void { let i = 1;\n${steps} }`;
    const expanded = expandAccesses(code);
    for (const name of EXPANSIONS.keys()) expect(expanded).not.toContain(`memory.${name}(`);
    expect(run(ATOMICS + expanded)).toEqual(run(code));
  });
  fc.assert(property, { seed: testSeed(), numRuns: soak ? 3000 : 150 });
});

test('other calls stay as they are', () => {
  const code = 'class A { at = memory.read(0); f(at = memory.read(1)) { sink.write(at, memory.readDouble(2)); } }';
  expect(expandAccesses(code)).toBe(code);
});
