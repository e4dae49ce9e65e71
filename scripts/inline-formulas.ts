/*
 * Writes out the functions that are one formula of their parameters. Until V8 has optimized a caller, a call costs
 * several times the formula, and each function is a job of its own for the optimizer. A short run feels both.
 *
 *   function isPair(state) { return state < 0; } … isPair(old)   becomes   (old < 0)
 */
import type { Rolldown } from 'tsdown';
import ts from 'typescript';
import { identifiersIn, ownersOf } from './names.ts';

interface Formula {
  readonly parameters: readonly string[];
  readonly body: ts.Expression;
}

/** The JavaScript `code`, with the formula in place of each call whose arguments are variables or numbers. */
export function expandFormulas(code: string): string {
  const file = ts.createSourceFile('chunk.js', code, ts.ScriptTarget.Latest, true);
  const formulas = formulasOf(file);
  let text = '';
  let from = 0;
  function visit(node: ts.Node): void {
    const formula = ts.isCallExpression(node) && formulas.get(node.expression.getText());
    if (formula && node.arguments.length === formula.parameters.length && node.arguments.every(isPlain)) {
      text += `${code.slice(from, node.getStart())}(${substitute(formula, node.arguments)})`;
      from = node.end;
    } else ts.forEachChild(node, visit);
  }
  visit(file);
  return text + code.slice(from);
}

/** It has no effect, so it may be evaluated any number of times. */
function isPlain(argument: ts.Node): boolean {
  return ts.isIdentifier(argument) || ts.isNumericLiteral(argument);
}

function substitute({ parameters, body }: Formula, values: readonly ts.Node[]): string {
  const code = body.getSourceFile().text;
  let text = '';
  let from = body.getStart();
  for (const name of identifiersIn(body)) {
    text += code.slice(from, name.getStart()) + values[parameters.indexOf(name.text)]?.getText();
    from = name.end;
  }
  return text + code.slice(from, body.end);
}

function formulasOf(file: ts.SourceFile): ReadonlyMap<string, Formula> {
  const owners = ownersOf(identifiersIn(file).filter((name) => !isMember(name)));
  const formulas = new Map<string, Formula>();
  for (const statement of file.statements) {
    if (!ts.isFunctionDeclaration(statement) || statement.asteriskToken || statement.modifiers) continue;
    const [only] = statement.body?.statements ?? [];
    const name = statement.name?.text as string;
    // Whole, so that a default or a pattern matches no name.
    const parameters = statement.parameters.map((parameter) => parameter.getText());
    const body = only && ts.isReturnStatement(only) ? only.expression : undefined;
    if (body && owners.get(name) === 1 && isFormula(body, parameters)) formulas.set(name, { parameters, body });
  }
  return formulas;
}

function isMember({ parent }: ts.Identifier): boolean {
  return ts.isPropertyAccessExpression(parent) || ts.isMethodDeclaration(parent);
}

function isFormula(node: ts.Node, parameters: readonly string[]): boolean {
  const all = (...parts: ts.Node[]): boolean => parts.every((part) => isFormula(part, parameters));
  if (ts.isIdentifier(node)) return parameters.includes(node.text);
  if (ts.isParenthesizedExpression(node)) return all(node.expression);
  if (ts.isConditionalExpression(node)) return all(node.condition, node.whenTrue, node.whenFalse);
  if (ts.isPrefixUnaryExpression(node)) return !/^(\+\+|--)/.test(node.getText()) && all(node.operand);
  if (!ts.isBinaryExpression(node)) return ts.isNumericLiteral(node);
  const { kind } = node.operatorToken;
  return (kind < ts.SyntaxKind.FirstAssignment || kind > ts.SyntaxKind.LastAssignment) && all(node.left, node.right);
}

export const inlineFormulas: Rolldown.Plugin = { name: 'inline-formulas', renderChunk: expandFormulas };
