/* Comments such as `// Harmless as a store or if ignored: it is only a hint.`, above the statement that they excuse. */
import type ts from 'typescript';
import { statementOf } from './calls.ts';
import type { Kind } from './fault.ts';

const EXCUSE = /\bHarmless ([^:\n]+): \S/g;

function lineAt(file: ts.SourceFile, position: number): number {
  return file.getLineAndCharacterOfPosition(position).line + 1;
}

export function lineOf(node: ts.Node): number {
  return lineAt(node.getSourceFile(), node.getStart());
}

/** The lines of all the excuses in a file. */
export function excusesIn(file: ts.SourceFile): number[] {
  return [...file.text.matchAll(EXCUSE)].map(({ index }) => lineAt(file, index));
}

/** The line of the comment that excuses a fault of this kind at `node`. */
export function excuseOf(node: ts.Node, kind: Kind): number | undefined {
  const statement = statementOf(node);
  const comments = statement.getFullText().slice(0, statement.getLeadingTriviaWidth());
  const found = [...comments.matchAll(EXCUSE)].find(([, kinds]) => kinds?.includes(kind));
  return found && lineAt(node.getSourceFile(), statement.pos + found.index);
}
