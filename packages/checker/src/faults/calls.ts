/* What a call does to shared memory. It goes by the declaration that the compiler finds, so no variable's name matters. */
import ts from 'typescript';

export type Primitive = 'cas' | 'load' | 'protect' | 'wake' | 'atomic write' | 'plain write';

/** By class and method. Each CAS takes the position first and the expected value second. */
const PRIMITIVES: readonly (readonly [RegExp, Primitive])[] = [
  [/^(Memory\.(cas|compareExchange)\w*|Shield\.(publish|unlink)\w*)$/, 'cas'],
  [/^Memory\.load(64)?$/, 'load'],
  [/^Shield\.protect(Seen)?$/, 'protect'],
  [/^((Memory|Atomics)\.notify|EventCount\.signal|RelayEventCount\.signalOne)$/, 'wake'],
  [/^(Memory|Atomics)\.(store|exchange|add|and|or)\w*$/, 'atomic write'],
  [/^Memory\.(write\w*|clear|copy|move)$/, 'plain write'],
];

export const EQUAL = ts.SyntaxKind.EqualsEqualsEqualsToken;
const UNEQUAL = ts.SyntaxKind.ExclamationEqualsEqualsToken;

/** The nodes below `root` that pass `test`, in order, but not those of nested functions. */
export function within<T extends ts.Node>(root: ts.Node, test: (node: ts.Node) => node is T): T[] {
  const found: T[] = [];
  const visit = (node: ts.Node): void => {
    if (test(node)) found.push(node);
    if (node === root || !ts.isFunctionLike(node)) node.forEachChild(visit);
  };
  visit(root);
  return found;
}

/** An expression without its parentheses and casts. */
export function bare(node: ts.Expression): ts.Expression {
  return ts.isParenthesizedExpression(node) || ts.isAsExpression(node) ? bare(node.expression) : node;
}

export class Calls {
  private readonly types: ts.TypeChecker;

  constructor(types: ts.TypeChecker) {
    this.types = types;
  }

  primitive(call: ts.CallExpression): Primitive | undefined {
    const declaration = this.types.getResolvedSignature(call)?.declaration;
    if (!declaration || !ts.isClassLike(declaration.parent) === !ts.isInterfaceDeclaration(declaration.parent)) {
      return undefined;
    }
    const owner = ts.getNameOfDeclaration(declaration.parent as ts.Declaration)?.getText();
    const name = `${owner}.${ts.getNameOfDeclaration(declaration)?.getText()}`;
    return PRIMITIVES.find(([pattern]) => pattern.test(name))?.[1];
  }

  givesBoolean(call: ts.CallExpression): boolean {
    return (this.types.getTypeAtLocation(call).flags & ts.TypeFlags.BooleanLike) !== 0;
  }

  /** Whether it is a wake-up, or a procedure that ends with one. */
  wakes(call: ts.CallExpression, depth = 0): boolean {
    if (this.primitive(call)) return this.primitive(call) === 'wake';
    const body = this.bodyOf(call);
    const last = body && ts.isBlock(body) && depth < 3 ? body.statements.at(-1) : undefined;
    const action = last && ts.isIfStatement(last) ? last.thenStatement : last;
    if (!action || !ts.isExpressionStatement(action) || !ts.isCallExpression(action.expression)) return false;
    return this.wakes(action.expression, depth + 1);
  }

  /** How it writes: by itself, as a wake-up, or as a procedure that makes such an access. */
  writes(call: ts.CallExpression): 'atomically' | 'plainly' | undefined {
    const body = this.types.getTypeAtLocation(call).flags & ts.TypeFlags.Void ? this.bodyOf(call) : undefined;
    const isShield = /^(Shield|Region)$/.test((body?.parent.parent as ts.ClassDeclaration)?.name?.getText() ?? '');
    const inner = body && !isShield && !this.primitive(call) ? within(body, ts.isCallExpression) : [call];
    const kinds = inner.map((one) => this.primitive(one));
    if (kinds.includes('cas') || kinds.includes('atomic write') || this.wakes(call)) return 'atomically';
    return kinds.includes('plain write') ? 'plainly' : undefined;
  }

  /** Whether it compares what it has just loaded with an earlier value, and not with a constant. */
  isSecondLook(node: ts.Node): node is ts.BinaryExpression {
    if (!ts.isBinaryExpression(node) || !isComparison(node)) return false;
    const { left, right } = node;
    if (isConstant(left) || isConstant(right) || mentions(left, right) || mentions(right, left)) return false;
    return this.isFresh(left) || this.isFresh(right);
  }

  /** For a function that gives true only if a CAS has succeeded or a second look has found no change: which of them. */
  vouchesFor(call: ts.CallExpression, depth = 0): 'cas' | 'look' | undefined {
    const body = depth < 5 && this.givesBoolean(call) ? this.bodyOf(call) : undefined;
    if (!body) return undefined;
    if (!ts.isBlock(body)) return this.implies(body as ts.Expression, true, depth);
    const implied = within(body, ts.isReturnStatement).map(({ expression, parent }) => {
      if (expression?.kind !== ts.SyntaxKind.FalseKeyword) return expression && this.implies(expression, true, depth);
      const guard = ts.isBlock(parent) ? parent.parent : parent;
      return ts.isIfStatement(guard) ? this.implies(guard.expression, false, depth) : undefined;
    });
    return implied.includes('cas') ? 'cas' : implied.find(Boolean);
  }

  /** What has gone well if `condition` has this `value`. */
  private implies(condition: ts.Expression, value: boolean, depth: number): 'cas' | 'look' | undefined {
    const node = bare(this.initializerOf(bare(condition)) ?? condition);
    const either = (...parts: ts.Expression[]): 'cas' | 'look' | undefined =>
      parts.map((part) => this.implies(part, value, depth)).find(Boolean);
    if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken) {
      return this.implies(node.operand, !value, depth);
    }
    if (ts.isConditionalExpression(node)) return either(node.whenTrue, node.whenFalse);
    if (ts.isCallExpression(node) && value) {
      return this.primitive(node) === 'cas' ? 'cas' : this.vouchesFor(node, depth + 1);
    }
    if (!ts.isBinaryExpression(node)) return undefined;
    if (!isComparison(node))
      return /^(&&|\|\|)$/.test(node.operatorToken.getText()) ? either(node.left, node.right) : undefined;
    if ((node.operatorToken.kind === EQUAL) !== value) return undefined;
    const compared = bare(this.initializerOf(bare(node.left)) ?? node.left);
    if (ts.isCallExpression(compared) && this.primitive(compared) === 'cas') return 'cas';
    return this.isSecondLook(node) ? 'look' : undefined;
  }

  /** Whether it loads, or is a constant that the statement before has loaded. */
  private isFresh(node: ts.Expression): boolean {
    const initializer = this.initializerOf(bare(node));
    const statement = statementOf(node);
    const siblings: readonly ts.Node[] = (statement.parent as ts.Block).statements ?? [];
    const isRecent = initializer && statementOf(initializer) === siblings[siblings.indexOf(statement) - 1];
    return within(isRecent ? initializer : node, ts.isCallExpression).some((call) => this.onlyLoads(call));
  }

  private onlyLoads(call: ts.CallExpression): boolean {
    const body = this.primitive(call) ? undefined : this.bodyOf(call);
    const kinds = (body ? within(body, ts.isCallExpression) : [call]).flatMap((inner) => this.primitive(inner) ?? []);
    return kinds.length > 0 && kinds.every((kind) => kind === 'load');
  }

  private initializerOf(node: ts.Node): ts.Expression | undefined {
    const declaration = ts.isIdentifier(node) ? this.types.getSymbolAtLocation(node)?.valueDeclaration : undefined;
    if (!declaration || !ts.isVariableDeclaration(declaration)) return undefined;
    return declaration.parent.flags & ts.NodeFlags.Const ? declaration.initializer : undefined;
  }

  private bodyOf(call: ts.CallExpression): ts.Node | undefined {
    return (this.types.getResolvedSignature(call)?.declaration as ts.FunctionLikeDeclaration | undefined)?.body;
  }
}

/** The statement around `node` that stands in a block or a file by itself. */
export function statementOf(node: ts.Node): ts.Node {
  return 'statements' in node.parent ? node : statementOf(node.parent);
}

function isComparison({ operatorToken }: ts.BinaryExpression): boolean {
  return operatorToken.kind === EQUAL || operatorToken.kind === UNEQUAL;
}

/** Whether `node` uses the variable `name`. */
export function mentions(node: ts.Node, name: ts.Node): boolean {
  return ts.isIdentifier(name) && within(node, ts.isIdentifier).some(({ text }) => text === name.text);
}

/** Literals, and names in capitals. */
function isConstant(node: ts.Expression): boolean {
  return /^(undefined|null|true|false|'.*'|[^a-z]*|0x\w+|\d+n)$/.test(bare(node).getText());
}
