/* The names in a bundle, for the steps of the build that go by name and do not work out scopes. */
import ts from 'typescript';

/** In the order in which they stand. */
export function identifiersIn(node: ts.Node, found: ts.Identifier[] = []): ts.Identifier[] {
  if (ts.isIdentifier(node)) found.push(node);
  ts.forEachChild(node, (child) => void identifiersIn(child, found));
  return found;
}

/** Whether the name stands for a variable's value here, and does not itself name a variable, property or label. */
export function isUse(name: ts.Identifier): boolean {
  const parent: ts.Node & { name?: ts.Node; propertyName?: ts.Node; label?: ts.Node } = name.parent;
  return parent.name !== name && parent.propertyName !== name && parent.label !== name;
}

/** How many things have each name, properties included. A name with one owner means the same everywhere. */
export function ownersOf(names: readonly ts.Identifier[]): ReadonlyMap<string, number> {
  const owners = new Map<string, number>();
  for (const name of names) if (!isUse(name)) owners.set(name.text, (owners.get(name.text) ?? 0) + 1);
  return owners;
}
