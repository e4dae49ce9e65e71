import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expandConstants } from '../../scripts/inline-constants.ts';
import { testSeed } from '../support/seed.ts';

const run = (code) => new Function(`${code}; return result;`)();

test('constants that are made of constants keep their values wherever they stand', () => {
  const operator = fc.constantFrom('+', '-', '*', '/', '**', '<<', '|', '%', '>>>');
  const term = fc.oneof(fc.constantFrom('A', 'B', '(-A)', '0', '0.5', '0x10', '1e21'), fc.nat(40).map(String));
  const formula = fc.tuple(term, operator, term).map((parts) => parts.join(' '));
  const property = fc.property(fc.integer(), fc.double(), formula, operator, (a, b, c, op) => {
    const code = `const A = ${a}, B = ${b}; const C = ${c};
      const result = [C, 1 -C, -C, C ${op} A, C.toFixed(1), typeof C, \`\${C}\`, { [C]: B }, (() => C)()]`;
    expect(run(expandConstants(code))).toEqual(run(code));
  });
  fc.assert(property, { seed: testSeed(), numRuns: 500 });
});

test('uses are written out', () => {
  expect(expandConstants('const A = 4; const B = A * -2; f(A, B, "A")')).toBe(
    'const A = 4; const B = 4 * -2; f(4, (-8), "A")',
  );
});

test.for([
  'const A = 1; function f(A) { return A; }',
  'const A = 1; { const A = 2; f(A); }',
  'const A = 1; f({ A }, x.A);',
  'const A = 1; export { A as B };',
  'let A = 1; f(A);',
  'const A = 1n, B = f(), C = B ** 0; f(A, B, C);',
])('a name that could mean something else stays: %s', (code) => expect(expandConstants(code)).toBe(code));
