/* Public histories with known verdicts: the test data of Porcupine, kept outside the repository. */
import { existsSync, readFileSync } from 'node:fs';
import { checkHistory } from '@latchless/checker';
import { expect, test } from 'vitest';

const folder = new URL('../../../../shared/histories/', import.meta.url);
const linesOf = (file) => readFileSync(new URL(file, folder), 'utf8').split('\n').filter(Boolean);

/** Pairs each thread's invocations with its responses. */
function historyOf(events) {
  const open = new Map();
  const history = [];
  events.forEach(({ thread, type, op, args, result }, time) => {
    if (type === 'invoke') {
      history.push({ thread, op, args, start: time, end: Infinity });
      open.set(thread, history.at(-1));
    } else if (type !== 'timed-out') Object.assign(open.get(thread), { end: time, result });
  });
  return history;
}

const jepsen = {
  parse(line) {
    const [, thread, type, op, value] = /- (\d+)\s+:(\w+)\s+:(\w+)\s+(.*)/.exec(line);
    const args = (value.match(/\d+/g) ?? []).map(Number);
    const result = { read: args[0], cas: type === 'ok' }[op];
    return { thread: Number(thread), type: value.includes('timed-out') ? 'timed-out' : type, op, args, result };
  },
  initial: () => undefined,
  step(state, { op, args }) {
    if (op === 'read') return { state, result: state };
    if (op === 'write') return { state: args[0] };
    return state === args[0] ? { state: args[1], result: true } : { state, result: false };
  },
};

const kv = {
  parse(line) {
    const [, thread, type, op, key, value = ''] =
      /:process (\d+), :type :(\w+), :f :(\w+), :key "(.*)", :value (?:nil|"(.*)")/.exec(line);
    return { thread: Number(thread), type, op, args: [key, value], result: op === 'get' ? value : undefined };
  },
  initial: () => '',
  partition: ({ args }) => args[0],
  step(state, { op, args }) {
    if (op === 'get') return { state, result: state };
    return { state: op === 'put' ? args[1] : state + args[1] };
  },
};

test.skipIf(!existsSync(folder))('all 108 verdicts', () => {
  const expected = linesOf('verdicts.tsv').slice(1);
  const found = expected.map((line) => {
    const [file] = line.split('\t');
    const model = file.startsWith('kv/') ? kv : jepsen;
    return `${file}\t${checkHistory(historyOf(linesOf(file).map(model.parse)), model).linearizable}`;
  });
  expect(found).toHaveLength(108);
  expect(found).toEqual(expected);
});
