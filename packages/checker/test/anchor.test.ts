import { expect, test } from 'vitest';
import { replaceOnce } from '../src/harness/anchor.ts';

const change = (code) => replaceOnce(code, 'shield.hold(1, node);', 'use(node);', 'a.ts');

test.for([
  ['the same text', 'a(); shield.hold(1, node); b();', 'a(); use(node); b();'],
  ['another layout', 'shield.hold(\n  1, // why\n  node,\n);', 'use(node);'],
  [
    'a copy in a comment',
    '/* shield.hold(1, node); */ shield.hold(1, node);',
    '/* shield.hold(1, node); */ use(node);',
  ],
  ['a renamed variable and method', 'shield.guard(1, top); shield.guard(2, top);', 'use(top); shield.guard(2, top);'],
])('a written fault finds its place in %s', ([, code, changed]) => expect(change(code)).toBe(changed));

test.for([
  ['is gone', 'shield.hold(2, node);', 0],
  ['now has another variable of the file', 'shield.hold(1, next); node = next;', 0],
  ['has no name in common', 'a.b(1, c);', 0],
  ['stands twice', 'shield.hold(1, node); shield.hold(1, node);', 2],
])('a written fault whose place %s is an error', ([, code, times]) =>
  expect(() => change(code)).toThrow(`occurs ${times} times in a.ts`),
);
