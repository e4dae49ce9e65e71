/*
 * Generated code for a struct of numbers and booleans, which moves each field straight between an object and shared
 * memory, with no encoded value in between. It stores the very words that typed.ts does, so the two can be mixed.
 */
import type { Memory } from '../memory/memory.ts';
import { bareHeader } from '../values/encoded-layout.ts';
import { writeNumber } from '../values/write-encoded.ts';
import { compile, literal } from './compile.ts';
import { DOUBLE, FALSE, isSmall, TRUE } from './format.ts';
import type { Schema } from './schema.ts';

/** Only `check` runs user code. The others take objects that came from these functions, or from `decode`. */
export interface FlatStruct<T> {
  /** A private copy of a value, or `undefined` if it is not plainly right, and the codec has to judge it. */
  check(value: unknown): T | undefined;
  copy(value: T): T;
  identical(a: T, b: T): boolean;
  /** These three stand for `encodedWords`, `writeEncoded` and `readEncoded`. */
  words(value: T): number;
  write(memory: Memory, at: number, value: T): void;
  read(memory: Memory, at: number): T;
}

/** For each kind of field, the test that `x` passes. */
const TESTS: Partial<Record<string, string>> = {
  boolean: 'typeof x==="boolean"',
  float64: 'typeof x==="number"',
  float32: 'typeof x==="number"&&Math.fround(x)===x',
  int32: 'typeof x==="number"&&(x|0)===x&&(x!==0||1/x>0)',
  uint32: 'typeof x==="number"&&x>>>0===x&&(x!==0||1/x>0)',
};

export function isFlatStruct({ kind, fields }: Schema): boolean {
  return kind === 'struct' && fields.length > 0 && fields.every(([, field]) => field.kind in TESTS);
}

/** Gives `undefined` where code may not be generated. */
export function compileFlatStruct<T>({ fields }: Schema): FlatStruct<T> | undefined {
  const names = fields.map(([name]) => name);
  const each = (part: (key: string, kind: string, index: number) => string, between = ''): string =>
    fields.map(([name, { kind }], i) => part(JSON.stringify(name), kind, i)).join(between);
  const made = literal(names, (i) => `f${i}`);
  const source = `{
    check(v) {
      if (typeof v !== 'object' || v === null || Array.isArray(v)) return;
      for (const key in v) if (${each((key) => `key !== ${key}`, '&&')}) return;
      let x;
      ${each((key, kind, i) => `const f${i} = x = v[${key}]; if (!(${TESTS[kind]})) return;`)}
      return ${made};
    },
    copy(v) { ${each((key, _, i) => `const f${i} = v[${key}];`)} return ${made}; },
    identical: (a, b) => ${each((key) => `Object.is(a[${key}], b[${key}])`, '&&')},
    words: (v) => 1 + ${each((key, kind) => (kind === 'boolean' ? '1' : `(isSmall(v[${key}]) ? 1 : 3)`), '+')},
    write(m, start, v) {
      let at = start + 1;
      ${each((key, kind) => (kind === 'boolean' ? `m.write(at++, v[${key}] ? ${TRUE} : ${FALSE});` : `at = put(m, at, v[${key}]);`))}
      m.write(start, bareHeader(at - start - 1));
    },
    read(m, at) {
      let w;
      ${each((_, kind, i) => `w = m.read(++at); const f${i} = ${kind === 'boolean' ? `w === ${TRUE}` : 'w & 1 ? w >> 1 : m.readDouble((at += 2) - 1)'};`)}
      return ${made};
    },
  }`;
  return compile(source, { bareHeader, isSmall, put });
}

function put(memory: Memory, at: number, value: number): number {
  if (isSmall(value)) {
    memory.write(at, (value << 1) | 1);
    return at + 1;
  }
  memory.write(at, DOUBLE);
  writeNumber(memory, at + 1, value);
  return at + 3;
}
