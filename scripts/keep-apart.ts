/*
 * Keeps V8 from inlining the functions whose comment says `@apart`. V8 inlines only so much into one function, and
 * where it stops varies from run to run. A function that stands apart has that whole allowance for what it calls, and is
 * optimized once, not again inside each of its callers. V8 goes by length, so the function gains a statement that never
 * runs, and that is short as text and long as bytecode.
 */
import type { Rolldown } from 'tsdown';
import ts from 'typescript';

/** Over 460 bytes of bytecode. */
const PADDING = `if (!globalThis) [${','.repeat(18)}] = globalThis;`;

/** The TypeScript `code`, with each such function padded. */
export function padFunctions(code: string): string {
  const file = ts.createSourceFile('source.ts', code, ts.ScriptTarget.Latest, true);
  let text = '';
  let from = 0;
  function visit(node: ts.Node): void {
    const body = ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node) ? node.body : undefined;
    if (body && ts.getJSDocTags(node).some(({ tagName }) => tagName.text === 'apart')) {
      text += `${code.slice(from, body.getStart() + 1)} ${PADDING}`;
      from = body.getStart() + 1;
    }
    ts.forEachChild(node, visit);
  }
  visit(file);
  return text + code.slice(from);
}

export const keepApart: Rolldown.Plugin = {
  name: 'keep-apart',
  transform: (code) => (code.includes('@apart') ? padFunctions(code) : undefined),
};
