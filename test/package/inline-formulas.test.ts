import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expandFormulas } from '../../scripts/inline-formulas.ts';
import { testSeed } from '../support/seed.ts';

const run = (code) => new Function(`${code}; return result;`)();

test('a formula that is written out gives what its call gave', () => {
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('a', 'b', '0', '3'),
      fc.tuple(fc.constantFrom('-', '~', '!'), tie('formula')).map(([sign, x]) => `${sign}(${x})`),
      fc
        .tuple(tie('formula'), fc.constantFrom('+', '-', '*', '>>', '&', '<', '===', '&&', ','), tie('formula'))
        .map((parts) => parts.join(' '))
        .map((text) => (text.includes(',') ? `(${text})` : text)),
      fc.tuple(tie('formula'), tie('formula'), tie('formula')).map(([x, y, z]) => `${x} ? ${y} : ${z}`),
    ),
  }));
  const property = fc.property(formula, fc.integer(), fc.integer(), (body, a, b) => {
    // The caller's names are the parameters', the other way round.
    const code = `function f(a, b) { return ${body}; } let a = ${a}, b = ${b};
      const result = [f(b, a), 2 * f(a, 1), -f(b, b), f(a++, a), f(f(a, b), b), a]`;
    const expanded = expandFormulas(code);
    expect(expanded).not.toContain('f(b, a)');
    expect(run(expanded)).toEqual(run(code));
  });
  fc.assert(property, { seed: testSeed(), numRuns: 300 });
});

test.for([
  'function f(a) { return a + b; } f(x);',
  'function f(a) { return g(a); } f(x);',
  'function f(a) { return a.b; } f(x);',
  'function f(a) { return a++; } f(x);',
  'function f(a) { return --a; } f(x);',
  'function f(a) { return (a += 1); } f(x);',
  'function f(a = 1) { return a; } f(x);',
  'function f(a) { g(); return a; } f(x);',
  'async function f(a) { return a; } f(x);',
  'function* f(a) { return a; } f(x);',
  'function f(a) { return a; } f(); f(...x); f(x.y); o.f(x); h(f);',
  'function f(a) { return a; } function g(f) { f(x); }',
])('any other call stays: %s', (code) => expect(expandFormulas(code)).toBe(code));
