/* Whole programs on the packed library, since only a process shows what is printed and whether it ends. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { compile, emptyFolder, pack, projectWith, writeFiles } from '../package/project.ts';
import { everyRuntime, RUNTIMES } from '../runtimes/programs.ts';

const ODD = process.platform === 'win32' ? "it's a #1 é" : `it's "a" #1 %20 \${é}`;

const TASKS = `
  function count(word, { state, attempt }) {
    if (word === 'b' && attempt === 1) {
      state.lock.lock();
      process.exit(1);
    }
    return state.lock.withLock(() => state.counts instanceof ConcurrentHashMap && state.counts.increment(word));
  }
  function say(lines, { state }) {
    setInterval(() => {}, 1000);
    for (const line of lines) console.log(line);
    console.error('aside');
    state.said.countDown();
    while (lines.includes('stuck'));
  }`;
const ES_TASKS = `import { ConcurrentHashMap } from 'latchless'; ${TASKS} export { count, say };`;

/** It leaves the pool open, and its workers with timers. */
const mainOf = (module: string) => `
  (async () => {
    const state = { counts: new ConcurrentHashMap(), lock: new Mutex(), said: new CountDownLatch(1) };
    const pool = new ThreadPool(${module}, { threads: 1, killAfter: 0, state });
    const stop = new AbortController();
    pool.run('say', ['one', 'two', 'stuck'], { signal: stop.signal }).catch(() => {});
    await state.said.waitAsync();
    stop.abort();
    console.log(String(await pool.map('count', ['a', 'b', 'a'])), String(state.counts.size));
    await pool.run('say', ['three', 'four', 'five']);
    console.log('end');
  })();`;
const NAMES = '{ ConcurrentHashMap, CountDownLatch, Mutex }';
const IMPORTS = `import ${NAMES} from 'latchless'; import { ThreadPool } from 'latchless/node';`;
const requires = (node: string) => `const ${NAMES} = require('latchless'), { ThreadPool } = require('${node}');`;
const beside = (name: string) => `new URL('./${name}', import.meta.url)`;
const PRINTED = {
  status: 0,
  // A task of the map that had run, and whose result died with the worker, counts again.
  stdout: expect.stringMatching(/^one\ntwo\nstuck\n\d,1,\d 2\nthree\nfour\nfive\nend\n$/),
  stderr: 'aside\naside\n',
};

let folder: string;
beforeAll(() => {
  folder = writeFiles(join(projectWith(pack()), ODD), {
    'tasks.mjs': ES_TASKS,
    'tasks.ts': ES_TASKS.replace('word,', 'word: string,'),
    'tasks.cjs': `const { ConcurrentHashMap } = require('latchless'); ${TASKS} module.exports = { ...{ count, say } };`,
    'import.mjs': IMPORTS + mainOf(beside('tasks.mjs')),
    'typed.ts': IMPORTS + mainOf(beside('tasks.ts')),
    'require.cjs': requires('latchless/node') + mainOf(`require.resolve('./tasks.cjs')`),
    'build.cjs': requires('../node_modules/latchless/dist/node.cjs') + mainOf(`'tasks.mjs'`),
    'broken.mjs': `${IMPORTS}
      await new ThreadPool('none.mjs', { threads: 1 }).run('count').catch(({ message }) => console.log(message));`,
  });
});

function outcomeOf(cwd, command, ...args) {
  const env = { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined };
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: 'utf8', timeout: 100_000 });
  return { status, stdout, stderr };
}
const node = (...args) => outcomeOf(folder, process.execPath, ...args);

describe.for(RUNTIMES)('$name', ({ name, command, args }) => {
  const run = (program) => outcomeOf(folder, command, ...args, program);
  const testIfInstalled = test.runIf(everyRuntime || existsSync(command));

  if (name === 'Deno') {
    testIfInstalled('a pool is refused', () => expect(run('broken.mjs').stderr).toContain('ERR_UNSUPPORTED'));
    return;
  }

  const programs = ['import.mjs', 'require.cjs', ...(command === process.execPath ? ['build.cjs'] : ['typed.ts'])];
  for (const program of programs) {
    testIfInstalled(`${program} prints everything in order, and ends`, () => expect(run(program)).toEqual(PRINTED));
  }

  testIfInstalled('a missing module is named', () => {
    expect(run('broken.mjs')).toEqual({
      status: 0,
      stdout: expect.stringMatching(/find module.*none.{0,40}\n$/),
      stderr: '',
    });
  });
});

test("flags that are meant for the main thread's code do no harm", () => {
  expect(node('--input-type=module', '--expose-gc', '-e', IMPORTS + mainOf(`'tasks.mjs'`))).toEqual(PRINTED);
});

test('many workers and pools cause no warning, and close prints what is pending before it resolves', () => {
  const source = `${IMPORTS}
    const state = { said: new CountDownLatch(1) };
    const pools = Array.from({ length: 11 }, () => new ThreadPool('tasks.mjs', { threads: 1, state }));
    for (const pool of pools) pool.run('say', ['a', 'b']);
    await Promise.all(pools.map((pool) => pool.close()));
    console.log(process.listenerCount('worker'));
    process.exit();`;
  const { stdout, ...rest } = node('--input-type=module', '-e', source);
  expect(stdout).toMatch(/^([ab]\n){22}0\n$/);
  expect(rest).toEqual({ status: 0, stderr: 'aside\n'.repeat(11) });
});

test('a task module that starts its own pool is refused', () => {
  const source = `${IMPORTS} export const one = () => 1; await new ThreadPool(import.meta.url, { threads: 1 }).run('one');`;
  writeFiles(folder, { 'itself.mjs': source });
  expect(node('itself.mjs')).toMatchObject({ status: 1, stderr: expect.stringContaining('would start another') });
});

describe('a bundled program, away from node_modules', () => {
  function runBundled(format, tasks, options = {}) {
    const outdir = writeFiles(emptyFolder(), { 'package.json': format === 'esm' ? '{ "type": "module" }' : '{}' });
    writeFiles(folder, { 'app/main.js': IMPORTS + mainOf(`'tasks.js'`), 'app/tasks.js': tasks });
    const entryPoints = ['main.js', 'tasks.js'].map((name) => join(folder, 'app', name));
    buildSync({ entryPoints, outdir, format, bundle: true, minify: true, platform: 'node', ...options });
    return outcomeOf(outdir, process.execPath, 'main.js');
  }

  test.for([
    ['esm', { splitting: true }],
    ['cjs', {}],
  ])('works as %s', ([format, options]) => {
    expect(runBundled(format, `export * from 'latchless/worker'; ${ES_TASKS}`, options)).toEqual(PRINTED);
  });

  test('is told which line it lacks', () => {
    writeFiles(folder, {
      'app/lacking.js': `${IMPORTS} await new ThreadPool('data:text/javascript,', { threads: 1 }).run('one');`,
    });
    const outfile = join(emptyFolder(), 'main.mjs');
    buildSync({
      entryPoints: [join(folder, 'app/lacking.js')],
      outfile,
      format: 'esm',
      bundle: true,
      platform: 'node',
    });
    expect(node(outfile).stderr).toMatch(/^TypeError.*add export \* from 'latchless\/worker' to data:/m);
  });
});

test("a wrong name or input does not compile, and Node's types are not needed", () => {
  writeFiles(folder, {
    'typed-tasks.ts': `
      import type { TaskContext } from 'latchless';
      export * from 'latchless/worker';
      export const attachOptions = {};
      export function setup(_state: { n: number }): void {}
      export const length = async (text: string, { state }: TaskContext<{ n: number }>) => text.length + state.n;
      export const now = () => new Date();`,
    'types.ts': `
      import { ThreadPool } from 'latchless/node';
      import type * as tasks from './typed-tasks.js';
      const pool = new ThreadPool<typeof tasks>('tasks.js', { state: { n: 1 }, maxAttempts: 2 });
      export const results: [number, number[], Date[], Date] = [
        await pool.run('length', 'a', { timeout: 1 }),
        await pool.map('length', new Set(['a'])),
        await pool.runOnAll('now'),
        await pool.run('now'),
      ];
      for await (const length of pool.mapIterable('length', ['a'])) length.toFixed();
      await new ThreadPool('untyped.js').run('anything', 1);
      await pool[Symbol.asyncDispose]();
      ${[`run('size', 'a')`, `run('length', 1)`, `run('length')`, `map('length', [1])`, `runOnAll('length', 1)`]
        .concat(`run('setup', { n: 1 })`, `run('attachOptions')`, `run('latchlessWorker')`)
        .map((call) => `// @ts-expect-error\npool.${call};`)
        .join('\n')}`,
    'tsconfig.json': JSON.stringify({ compilerOptions: { types: [], target: 'es2022' }, files: ['types.ts'] }),
  });
  expect(() => compile(join(folder, '..'), '--noEmit', '--skipDefaultLibCheck', '-p', folder)).not.toThrow();
});
