/* Core as each kind of runtime would run it: further copies, in realms that lack what that runtime lacks. */
import { fileURLToPath } from 'node:url';
import { createContext, runInContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { expect } from 'vitest';
import * as local from './core.ts';

const entryPoints = [fileURLToPath(new URL('./core.ts', import.meta.url))];
const [{ text }] = buildSync({ entryPoints, bundle: true, write: false, globalName: 'core' }).outputFiles;

/** Browsers may refuse shared memory in either. */
function refusingShared(Class, method: string, argument: number) {
  return class extends Class {
    [method](...args) {
      expect(String(args[argument].buffer)).toBe('[object ArrayBuffer]');
      return super[method](...args);
    }
  };
}

export function hostOf(name: string, core) {
  const { memory } = core.createGrowable('Test', 1 << 26, undefined);
  memory.grow(1 << 20);
  /** Stores an encoded value among words that must stay, and reads it back. */
  function through(encoded, at = 1000) {
    const end = at + core.encodedWords(encoded);
    for (const word of [at - 1, end - 1, end]) memory.write(word, -1);
    const found = [
      core.writeEncoded(memory, at, encoded),
      at + core.storedWords(memory, at),
      memory.read(at - 1),
      memory.read(end),
    ];
    expect(found).toEqual([end, end, -1, -1]);
    const loaded = core.readEncoded(memory, at);
    memory.clear(at, end - at);
    return loaded;
  }
  const roundTrip = (codec, value, at = 1000) => {
    const coder = core.coderOf('value', codec);
    return coder.decode(through(at % 4 < 2 ? coder.borrow(value) : coder.encode(value), at));
  };
  return { name, core, memory, through, roundTrip };
}

function inRealm(name: string, globals: object, strings = true) {
  const context = createContext(globals, { codeGeneration: { strings } });
  // Counts the attempts to generate code. The names are bound because a context's globals are slow to reach.
  const names = 'Array,ArrayBuffer,Int32Array,Map,Math,Number,Object,String,Uint8Array';
  const source = `(({${names}}, Function) => {;${text}; return core})(globalThis, new Proxy(Function, {
    construct(Real, args) { globalThis.attempts++; return new Real(...args) } }))`;
  context.attempts = 0;
  return { ...hostOf(name, runInContext(source, context)), attempts: () => context.attempts };
}

const encoders = {
  TextEncoder: refusingShared(TextEncoder, 'encodeInto', 1),
  TextDecoder: refusingShared(TextDecoder, 'decode', 0),
};

export const node = hostOf('Node', local);
export const jest = inRealm('a test runner', { Buffer, process });
export const locked = inRealm('Node without code generation', { Buffer, process }, false);
export const browser = inRealm('a browser', { ...encoders });
export const worklet = inRealm('an AudioWorklet', {});
export const deno = inRealm('Deno', { ...encoders, Buffer, process, Deno: {} });
