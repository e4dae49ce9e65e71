/*
 * The rules that generate faults from a file's syntax tree. Every fault is built into one copy of the file, behind a
 * switch of its own (switches.ts), so a package is compiled once for all of them: Untch, Offutt and Harrold's mutant
 * schemata (1993).
 */
import ts from 'typescript';
import { bare, type Calls, EQUAL, mentions, statementOf, within } from './calls.ts';
import { Edits } from './edits.ts';
import type { Kind } from './fault.ts';
import { SWITCHES } from './switches.ts';

/** Registers a fault, and gives its id. */
export type Register = (node: ts.Node, kind: Kind, text?: string) => number;

const NONE = -1;

/** The text of `file` with all its faults. */
export function plantFaults(file: ts.SourceFile, calls: Calls, register: Register): string {
  const planter = new Planter(calls, register);
  const visit = (node: ts.Node): void => {
    if (ts.isFunctionLike(node) && !isScheduled(node)) return;
    if (ts.isCallExpression(node)) planter.call(node);
    if (calls.isSecondLook(node)) planter.comparison(node);
    node.forEachChild(visit);
    if (ts.isBlock(node)) planter.neighbours(node);
    if (ts.isBlock(node) && ts.isFunctionLike(node.parent)) planter.repeatedLoads(node);
  };
  visit(file);
  return planter.edits.render(file);
}

/** The scheduler runs no async function, and no other thread can see a structure that is still being made. */
function isScheduled(node: ts.Declaration): boolean {
  const name = ts.getNameOfDeclaration(node)?.getText() ?? '';
  return !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Async) && !/^(initialize|create)/.test(name);
}

class Planter {
  readonly edits: Edits = new Edits();
  private readonly calls: Calls;
  private readonly register: Register;

  constructor(calls: Calls, register: Register) {
    this.calls = calls;
    this.register = register;
  }

  call(call: ts.CallExpression): void {
    const { calls, register } = this;
    const primitive = calls.primitive(call);
    const isUsed = !ts.isExpressionStatement(call.parent);
    if (primitive === 'cas') this.cas(call, isUsed);
    else if (primitive === 'protect') {
      const shield = (call.expression as ts.PropertyAccessExpression).expression.getText();
      const id = register(call, 'dropped', `the second look of ${call.getText()}`);
      this.edits.add(call, () => `${SWITCHES}.protect(${id}, ${shield}, ${this.argumentsOf(call)})`);
    } else if (!isUsed && calls.wakes(call)) this.route(call, `wake(${register(call, 'dropped')}`);
    else if (isUsed && !primitive) {
      const vouched = calls.vouchesFor(call);
      if (vouched) this.force(call, register(call, vouched === 'cas' ? 'ignored' : 'dropped'), true);
    }
  }

  /** A second look that always finds no change. */
  comparison(node: ts.BinaryExpression): void {
    this.force(node, this.register(node, 'dropped'), node.operatorToken.kind === EQUAL);
  }

  /** A function's later load of a word gives what its first one did. */
  repeatedLoads(body: ts.Block): void {
    const loads = within(body, ts.isCallExpression).filter((call) => this.calls.primitive(call) === 'load');
    const twinsOf = (call: ts.CallExpression): ts.CallExpression[] =>
      loads.filter((other) => other.getText() === call.getText());
    const isCompared = (node: ts.Node): boolean =>
      ts.findAncestor(node, (n) => this.calls.isSecondLook(n)) !== undefined;
    const isLater = (call: ts.CallExpression): boolean =>
      twinsOf(call).some((earlier) => earlier.pos < call.pos && !areAlternatives(earlier, call)) && !isCompared(call);
    const involved = loads.filter((call) => twinsOf(call).some(isLater));
    for (const call of involved) {
      const id = isLater(call) ? this.register(call, 'dropped', `the second ${call.getText()}`) : NONE;
      this.route(call, `load(${id}, $looks`);
    }
    if (involved.length > 0) this.edits.add(body, (text) => `{ const $looks = new Map();${text.slice(1)}`);
  }

  /** Two writes with nothing but declarations between them, one of them atomic, change places. */
  neighbours(block: ts.Block): void {
    let last: Write | undefined;
    for (const statement of block.statements) {
      const write = this.writeIn(statement);
      if (last && write && (last.isAtomic || write.isAtomic)) this.swap(last, write);
      if (write || !ts.isVariableStatement(statement)) last = write;
    }
  }

  private cas(call: ts.CallExpression, isUsed: boolean): void {
    const store = this.register(call, 'as a store');
    const ignored = isUsed ? this.register(call, 'ignored') : NONE;
    const givesBoolean = this.calls.givesBoolean(call);
    this.route(call, `cas(${store}, ${ignored}, ${givesBoolean}`);
    const loop = ts.findAncestor(call, (node) => ts.isFunctionLike(node) || ts.isIterationStatement(node, false));
    if (isUsed || !loop || ts.isFunctionLike(loop)) return;
    const id = this.register(call, 'not retried');
    const succeeds = (text: string): string => (givesBoolean ? text : `${text} === (${call.arguments[1]?.getText()})`);
    this.edits.add(call.parent, (text) => `{ if (!(${succeeds(text.slice(0, -1))}) && ${SWITCHES}.on(${id})) break; }`);
  }

  private swap(first: Write, second: Write): void {
    const { edits } = this;
    const [early, late] = [first.statement, second.statement];
    const canPostpone = isMovable(early);
    const declared = ts.isVariableStatement(early) ? within(early, ts.isVariableDeclaration) : undefined;
    const isIndependent = declared?.every(({ name }) => ts.isIdentifier(name) && !mentions(late, name));
    const areAdjacent = early.end === late.pos;
    if (!canPostpone && !(isIndependent && areAdjacent && isMovable(late))) return;
    const id = this.register(early, 'swapped', `${first.call.getText()} with ${second.call.getText()}`);
    const name = `$swap${id}`;
    if (canPostpone) {
      const postpone = `var ${name} = ${SWITCHES}.postpone(${id}, () => { ${early.getText()} });`;
      edits.add(early, (text) => `${postpone} if (!${name}) { ${text} }`);
      edits.add(second.call, (text) => `${SWITCHES}.after(${text}, ${name})`);
      edits.add(late, (text) => `${text} ${name}?.();`);
    } else {
      edits.add(early, (text) => `var ${name} = ${SWITCHES}.on(${id}); if (${name}) { ${late.getText()} } ${text}`);
      edits.add(late, (text) => `if (!${name}) { ${text} }`);
    }
  }

  /** The first write of a statement, unless the statement may leave the block before it. */
  private writeIn(statement: ts.Statement): Write | undefined {
    const scope = isMovable(statement) ? statement : headOf(statement);
    const call = scope && within(scope, ts.isCallExpression).find((one) => this.calls.writes(one));
    if (!call || statementOf(call) !== statement) return undefined;
    return { statement, call, isAtomic: this.calls.writes(call) === 'atomically' };
  }

  private force(node: ts.Node, id: number, value: boolean): void {
    this.edits.add(node, (text) => `${SWITCHES}.force(${id}, ${text}, ${value})`);
  }

  /** Has a switch make the call. `opening` is its name and first arguments. */
  private route(call: ts.CallExpression, opening: string): void {
    const callee = `(...$) => ${call.expression.getText()}(...$)`;
    this.edits.add(call, () => `${SWITCHES}.${opening}, ${callee}, [${this.argumentsOf(call)}])`);
  }

  private argumentsOf(call: ts.CallExpression): string {
    return call.arguments.map((argument) => this.edits.render(argument)).join(', ');
  }
}

interface Write {
  readonly statement: ts.Statement;
  readonly call: ts.CallExpression;
  readonly isAtomic: boolean;
}

/** Whether a statement can run elsewhere in its block: it declares nothing, assigns nothing and does not jump. */
function isMovable(node: ts.Statement): boolean {
  if (ts.isIfStatement(node)) return !node.elseStatement && isMovable(node.thenStatement);
  return ts.isExpressionStatement(node) && ts.isCallExpression(bare(node.expression));
}

/** The part of a statement that runs before any jump. */
function headOf(node: ts.Statement): ts.Node | undefined {
  if (ts.isIfStatement(node) || ts.isReturnStatement(node) || ts.isExpressionStatement(node)) return node.expression;
  return ts.isVariableStatement(node) ? node : undefined;
}

/** Whether they lie in the two arms of one `if` or `?:`. */
function areAlternatives(a: ts.Node, b: ts.Node): boolean {
  const common = ts.findAncestor(a, (node) => node.end >= b.end);
  if (common && ts.isIfStatement(common)) return a.pos >= common.thenStatement.pos;
  return common !== undefined && ts.isConditionalExpression(common) && a.pos >= common.whenTrue.pos;
}
