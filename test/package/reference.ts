import { join } from 'node:path';
import ts from 'typescript';

const INTRODUCTION = `# Reference

Every export, generated from the package's declarations. A test fails when the two differ; after an intended change, run
\`npm test -- test/package/package.test.ts --update\`.
`;
/** In the order of the page, each with the source files whose exports it lists. */
const FAMILIES = {
  'Hash map and set': /^hash-map|set-structure/,
  'Sorted map and set': /^sorted-map/,
  Cache: /^cache/,
  'Buffers and the stack': /^(bounded-buffer|stack)/,
  'Broadcast, and taking from several sources': /^(broadcast|take-any)/,
  Tasks: /^(executor|latchless\/src\/pool)/,
  'Work queue': /^work-queue/,
  Atomics: /^atomics/,
  'Locks and synchronizers': /^(locks|keyed-mutex|barrier)/,
  'Copy-on-write collections': /^copy-on-write/,
  'Linked lists': /^linked-list/,
  Codecs: /^core\/src\/codecs/,
  Errors: /^core\/src\/base\/errors/,
  'Sharing, and what all structures have in common': /^(latchless|core)/,
};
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

  const isCommon = (node) => node.parent.name?.text === 'Inspectable';

  function members(owner, type, prefix, shows = (node) => !isCommon(node)) {
    return checker.getPropertiesOfType(type).flatMap((member) => {
      const node = member.declarations?.[0];
      const name = node?.name?.getText();
      if (!isOurs(node) || !isPublic(node) || !shows(node) || /^(#|\[(?!Symbol))/.test(name)) return [];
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

  const exportsOf = (file) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
      .map((alias) => [alias.name, alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias])
      .sort(([a, first], [b, second]) => isType(first) - isType(second) || a.localeCompare(b, 'en'));

  const main = exportsOf(entries.latchless);
  const [, anyStructure] = main.find(([name]) => name === 'AtomicInteger');
  const common = members('Every structure', checker.getDeclaredTypeOfSymbol(anyStructure), '', isCommon);
  const families = [
    ...Object.keys(FAMILIES).map((title) => [title, main.filter(([, symbol]) => familyOf(symbol) === title)]),
    ['`latchless/node`', exportsOf(entries['latchless/node'])],
  ].filter(([, listed]) => listed.length > 0);
  const link = ([name]) => `[${name}](#${name.toLowerCase()})`;
  const contents = families.map(
    ([title, listed]) =>
      `- **${title}:** ${listed
        .filter(([, symbol]) => !isType(symbol))
        .map(link)
        .join(', ')}`,
  );
  const sections = families.flatMap(([title, listed]) => [`## ${title}\n`, ...listed.map((pair) => describe(...pair))]);
  const opening = [INTRODUCTION, `${contents.join('\n')}\n`, `Every structure also has:\n\n${common.join('\n')}\n`];
  return { markdown: [...opening, ...sections].join('\n'), undocumented, signatures };
}

const isType = (symbol) => !(symbol.flags & ts.SymbolFlags.Value);

/** The bundler marks which source file each stretch of the declarations is from. */
function familyOf({ name, declarations: [node] }) {
  const before = node.getSourceFile().text.slice(0, node.getStart());
  const source = [...before.matchAll(/^\/\/#region packages\/(.*)/gm)].at(-1)?.[1];
  const family = Object.keys(FAMILIES).find((title) => FAMILIES[title].test(source));
  if (family === undefined) throw new Error(`${name}, of ${source}, belongs to no family of the reference`);
  return family;
}
