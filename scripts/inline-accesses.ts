/*
 * Writes the simplest methods of `Memory` out where the structures call them. V8 inlines only so much into one function,
 * and a few dozen accesses use all of that up, so this makes most calls about a tenth faster. The source keeps its
 * methods, which the checker replaces.
 *
 *   memory.load(at + 1)   becomes   $load((($0 = at + 1) < memory.reach ? memory.words : memory.renew($0)), $0)
 */
import type { Rolldown } from 'tsdown';
import ts from 'typescript';

/** Scalars, locks and waiting are left out: they make few accesses, and their bundles should stay small. */
const FILES =
  /packages\/(core\/src\/(heap|reclamation|values)|(bounded-buffer|cache|copy-on-write|hash-map|linked-list|sorted-map|stack|work-queue)\/src)\//;
const RECEIVER = /^(\w+\.)?memory$/;

/** What the expansions call. Until a caller is optimized, looking up `Atomics.load` takes longer than calling it. */
export const ATOMICS: string = ['load', 'store', 'compareExchange']
  .map((name) => `const $${name} = Atomics.${name};\n`)
  .join('');

/** `spare` is a variable that the expansion may use. */
type Expansion = (words: string, at: string, values: string[], spare: string) => string;

const atomic =
  (name: string): Expansion =>
  (words, at, values) =>
    `$${name}(${[words, at, ...values].join(', ')})`;

/** Each does what the method of its name in memory.ts does. */
export const EXPANSIONS: ReadonlyMap<string, Expansion> = new Map<string, Expansion>([
  ['read', (words, at) => `${words}[${at}]`],
  ['write', (words, at, [value]) => `void (${words}[${at}] = ${value})`],
  ['load', atomic('load')],
  ['compareExchange', atomic('compareExchange')],
  ['store', (...parts) => `void ${atomic('store')(...parts)}`],
  [
    'cas',
    (words, at, [expected, value], spare) =>
      `($compareExchange(${words}, ${at}, ${spare} = ${expected}, ${value}) === ${spare})`,
  ],
]);

/** The TypeScript `code`, with each such call inside a function written out. */
export function expandAccesses(code: string): string {
  const file = ts.createSourceFile('source.ts', code, ts.ScriptTarget.Latest, true);

  /** `variables` are the enclosing function's, and `depth` counts the accesses that `node` is an argument of. */
  function print(node: ts.Node, variables: Set<string> | undefined, depth: number): string {
    if (ts.isFunctionLike(node) && 'body' in node && node.body) return printFunction(node, node.body);
    if (ts.isClassLike(node)) return printChildren(node, undefined, 0);
    if (variables && ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression)) {
      const receiver = node.expression.expression.getText();
      const expansion = RECEIVER.test(receiver) && EXPANSIONS.get(node.expression.name.text);
      if (expansion) {
        const [memory, at, spare] = [0, 1, 2].map((i) => `$${3 * depth + i}`) as [string, string, string];
        for (const name of [memory, at, spare]) variables.add(name);
        const [position, ...values] = node.arguments.map((argument) => print(argument, variables, depth + 1));
        const [first, later] = receiver === 'memory' ? [receiver, receiver] : [`(${memory} = ${receiver})`, memory];
        const words = `((${at} = ${position}) < ${first}.reach ? ${later}.words : ${later}.renew(${at}))`;
        return expansion(words, at, values, spare);
      }
    }
    return printChildren(node, variables, depth);
  }

  function printFunction(node: ts.Node, body: ts.Node): string {
    const variables = new Set<string>();
    const head = code.slice(node.getStart(), body.getStart());
    const text = print(body, variables, 0);
    if (variables.size === 0) return head + text;
    return `${head}{ var ${[...variables].join(', ')}; ${ts.isBlock(body) ? text.slice(1) : `return ${text}; }`}`;
  }

  function printChildren(node: ts.Node, variables: Set<string> | undefined, depth: number): string {
    let text = '';
    let from = node === file ? 0 : node.getStart();
    ts.forEachChild(node, (child) => {
      text += code.slice(from, child.getStart()) + print(child, variables, depth);
      from = child.end;
    });
    return text + code.slice(from, node.end);
  }

  return print(file, undefined, 0);
}

export const inlineAccesses: Rolldown.Plugin = {
  name: 'inline-accesses',
  transform: (code, id) => (FILES.test(id.replaceAll('\\', '/')) ? expandAccesses(code) : undefined),
  renderChunk: (code) => (code.includes('$load(') ? ATOMICS + code : undefined),
};
