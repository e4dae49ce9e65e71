/*
 * Writes named numbers out where they are used. The bundler does so only across modules. A name that stays costs a load
 * and a check at each use, and counts against what V8 will inline into one function.
 *
 *   const HELD = 1; … phase === HELD   becomes   phase === 1
 */
import type { Rolldown } from 'tsdown';
import ts from 'typescript';
import { identifiersIn, isUse, ownersOf } from './names.ts';

type Numbers = ReadonlyMap<string, number>;

const OPERATORS: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '**': (a, b) => a ** b,
  '<<': (a, b) => a << b,
  '|': (a, b) => a | b,
};

/** The JavaScript `code`, with the value in place of each use of a top-level `const` that is a number. */
export function expandConstants(code: string): string {
  const file = ts.createSourceFile('chunk.js', code, ts.ScriptTarget.Latest, true);
  const names = identifiersIn(file);
  const numbers = numbersOf(file, names);
  let text = '';
  let from = 0;
  for (const name of names) {
    const value = numbers.get(name.text);
    if (value === undefined || !isUse(name)) continue;
    const needsBrackets = value < 0 || ts.isPropertyAccessExpression(name.parent);
    text += code.slice(from, name.getStart()) + (needsBrackets ? `(${value})` : value);
    from = name.end;
  }
  return text + code.slice(from);
}

/** Leaves out a name that anything else has too, a property included, so that scopes need not be worked out. */
function numbersOf(file: ts.SourceFile, names: readonly ts.Identifier[]): Numbers {
  const owners = ownersOf(names);
  const numbers = new Map<string, number>();
  for (const statement of file.statements) {
    if (!ts.isVariableStatement(statement) || !(statement.declarationList.flags & ts.NodeFlags.Const)) continue;
    for (const { name, initializer } of statement.declarationList.declarations) {
      if (!ts.isIdentifier(name) || owners.get(name.text) !== 1 || initializer === undefined) continue;
      const value = evaluate(initializer, numbers);
      if (Number.isFinite(value) && !Object.is(value, -0)) numbers.set(name.text, value);
    }
  }
  return numbers;
}

/** NaN for anything but arithmetic on numbers that are known. */
function evaluate(node: ts.Expression, numbers: Numbers): number {
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (ts.isIdentifier(node)) return numbers.get(node.text) ?? NaN;
  if (ts.isParenthesizedExpression(node)) return evaluate(node.expression, numbers);
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken) {
    return -evaluate(node.operand, numbers);
  }
  if (!ts.isBinaryExpression(node)) return NaN;
  const [left, right] = [evaluate(node.left, numbers), evaluate(node.right, numbers)];
  return Number.isNaN(left + right) ? NaN : (OPERATORS[node.operatorToken.getText()]?.(left, right) ?? NaN);
}

export const inlineConstants: Rolldown.Plugin = { name: 'inline-constants', renderChunk: expandConstants };
