/*
 * Makes constants of the bundle's functions. A declared function could be assigned to, so V8 loads and checks it at each
 * call, even where it has inlined it. They move to the top, to be there as early as a declaration would be.
 *
 *   function f(a) {…}   becomes   const f = (a) => {…};
 */
import type { Rolldown } from 'tsdown';
import ts from 'typescript';

/** The JavaScript `code`, with each function that it declares at the top level, and does not export there, a `const`. */
export function hoistFunctions(code: string): string {
  const file = ts.createSourceFile('chunk.js', code, ts.ScriptTarget.Latest, true);
  let functions = '';
  let rest = '';
  for (const statement of file.statements) {
    const isExported = statement.getText().startsWith('export');
    if (!ts.isFunctionDeclaration(statement) || statement.name === undefined || isExported) {
      rest += statement.getFullText();
      continue;
    }
    const comments = code.slice(statement.pos, statement.getStart());
    functions += `${comments}const ${statement.name.text} = ${expressionOf(statement, statement.name)};`;
  }
  return `${functions}\n${rest}${file.endOfFileToken.getFullText()}`;
}

/** An arrow, which is shorter, unless that could mean something else. No function here is a constructor. */
function expressionOf(declaration: ts.FunctionDeclaration, name: ts.Identifier): string {
  const { text } = declaration.getSourceFile();
  const start = text.slice(declaration.getStart(), name.getStart());
  const bodyStart = (declaration.body as ts.Block).getStart();
  const [parameters, body] = [text.slice(name.end, bodyStart), text.slice(bodyStart, declaration.end)];
  if (declaration.asteriskToken || /\b(this|arguments)\b/.test(parameters + body)) return start + parameters + body;
  return `${start.replace(/function\s*/, '')}${parameters.trimEnd()} => ${body}`;
}

export const constantFunctions: Rolldown.Plugin = {
  name: 'constant-functions',
  renderChunk: (code, chunk) => (chunk.isEntry ? undefined : hoistFunctions(code)),
};
