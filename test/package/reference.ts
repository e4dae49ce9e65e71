import { join } from 'node:path';
import ts from 'typescript';

const INTRODUCTION = `# Reference

Every export, generated from the package's declarations. A test fails when the two differ; after an intended change, run
\`npm test -- test/package/package.test.ts --update\`.
`;
const FORMAT = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;

/** The reference page for the declarations in `dist`, and what a test needs to know about them. */
export function describePackage(dist: string) {
  const entries = { latchless: join(dist, 'index.d.ts'), 'latchless/node': join(dist, 'node.d.ts') };
  const options = { strict: true, target: ts.ScriptTarget.ESNext, module: ts.ModuleKind.NodeNext, types: [] };
  const program = ts.createProgram(Object.values(entries), options);
  const checker = program.getTypeChecker();
  const undocumented: string[] = [];
  const signatures: string[] = [];

  const isOurs = (node) => node && !program.isSourceFileDefaultLibrary(node.getSourceFile());
  const isPublic = (node) => !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier);
  const oneLine = (text) => text.replace(/\s+/g, ' ').trim();

  function comment(owner, name) {
    const text = ts.displayPartsToString(owner.getDocumentationComment(checker));
    if (!text) undocumented.push(name);
    return oneLine(text.replace(/\{@link ([^}]*?) ?\}/g, '`$1`').replaceAll('``', ''));
  }

  function code(signature) {
    signatures.push(signature);
    return `\`${oneLine(signature)}\``;
  }

  function members(owner, type, prefix) {
    return checker.getPropertiesOfType(type).flatMap((member) => {
      const node = member.declarations?.[0];
      const name = node?.name?.getText();
      if (!isOurs(node) || !isPublic(node) || /^(#|\[(?!Symbol))/.test(name)) return [];
      const memberType = checker.getTypeOfSymbol(member);
      const optional = member.flags & ts.SymbolFlags.Optional ? '?' : '';
      const fixed = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Readonly || ts.isGetAccessor(node);
      const forms =
        member.flags & ts.SymbolFlags.Method
          ? memberType.getCallSignatures().map((call) => name + checker.signatureToString(call, undefined, FORMAT))
          : [`${fixed ? 'readonly ' : ''}${name}${optional}: ${checker.typeToString(memberType, undefined, FORMAT)}`];
      return `- ${forms.map((form) => code(prefix + form)).join(', ')} ${comment(member, `${owner}.${name}`)}`.trim();
    });
  }

  function describe(name, symbol) {
    const [node] = symbol.declarations;
    const head = node.getText().replace(/^(export |declare )+|;$/g, '');
    const hasBody = ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node);
    const title = hasBody ? head.slice(0, head.search(/ \{(\n|\}$)/)) : head.replace(/\/\*\*.*?\*\//gs, '');
    const lines = [`### ${name}`, '', code(title), '', comment(symbol, name), ''];
    if (ts.isClassDeclaration(node)) {
      const statics = checker.getTypeOfSymbol(symbol);
      for (const make of statics
        .getConstructSignatures()
        .filter(({ declaration }) => isOurs(declaration) && isPublic(declaration))) {
        const text = checker.signatureToString(make, undefined, FORMAT);
        const note = ts.displayPartsToString(make.getDocumentationComment(checker)) && comment(make, name);
        lines.push(`- ${code(`new ${name}${text.slice(0, text.lastIndexOf('): ') + 1)}`)} ${note}`.trim());
      }
      lines.push(...members(name, statics, 'static '));
    }
    if (hasBody) lines.push(...members(name, checker.getDeclaredTypeOfSymbol(symbol), ''));
    return `${lines.join('\n').trim()}\n`;
  }

  const sections = Object.entries(entries).flatMap(([entry, file]) => [
    `## \`${entry}\`\n`,
    ...checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
      .sort((a, b) => a.name.localeCompare(b.name, 'en'))
      .map((symbol) =>
        describe(symbol.name, symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol),
      ),
  ]);
  return { markdown: [INTRODUCTION, ...sections].join('\n'), undocumented, signatures };
}
