/* Changes to a syntax tree that may lie inside one another. */
import type ts from 'typescript';

/** Is given the node's text, with the changes inside it made. */
type Edit = (text: string) => string;

export class Edits {
  private readonly edits: Map<ts.Node, Edit[]> = new Map();

  /** A later edit of a node is given the result of the earlier ones. */
  add(node: ts.Node, edit: Edit): void {
    this.edits.set(node, [...(this.edits.get(node) ?? []), edit]);
  }

  render(node: ts.Node): string {
    const source = node.getSourceFile().text;
    let text = '';
    let done = node.getStart();
    node.forEachChild((child) => {
      text += source.slice(done, child.getStart()) + this.render(child);
      done = child.end;
    });
    text += source.slice(done, node.end);
    return (this.edits.get(node) ?? []).reduce((changed, edit) => edit(changed), text);
  }
}
