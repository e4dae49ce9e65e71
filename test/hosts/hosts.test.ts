import { cpSync, existsSync, realpathSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { compile, pack, projectWith, run, writeFiles } from '../package/project.ts';
import { everyRuntime, installed, RUNTIMES } from '../runtimes/programs.ts';
import { checkout } from '../support/bundle.ts';

let project: string;
beforeAll(() => {
  project = writeFiles(projectWith(pack()), { 'package.json': '{}' });
  cpSync(new URL('./project', import.meta.url), project, { recursive: true });
});

/** A test file for each order in which a user may load the library and fake the timers. */
const inBothOrders = (name, source, fakeFirst) => ({
  [name('after')]: source(''),
  [name('before')]: source(fakeFirst),
});

function expectPassed(output: string): void {
  const { numPassedTests, numTotalTests, success } = JSON.parse(output);
  expect([success, numPassedTests, numTotalTests]).toEqual([true, 26, 26]);
}

test('a CommonJS project passes its tests in jest 29 with no configuration', ({ skip }) => {
  const jest = installed('jest/bin/jest.js');
  skip(!everyRuntime && !existsSync(jest), 'not installed');
  const source = (prelude) => `${prelude}
    const runner = { describe, test, expect, beforeEach, afterEach, timers: jest };
    require('./checks.cjs')(require('latchless'), require('latchless/node'), runner);`;
  writeFiles(
    project,
    inBothOrders((order) => `${order}.test.js`, source, 'jest.useFakeTimers();'),
  );
  expectPassed(run(project, process.execPath, jest, '--json', '--runInBand', `--cacheDirectory=${project}/.cache`));
});

test('a project passes its tests in vitest', () => {
  symlinkSync(realpathSync(join(checkout, 'node_modules/vitest')), join(project, 'node_modules/vitest'), 'junction');
  const source = (prelude) => `
    import { createRequire } from 'node:module';
    import * as runner from 'vitest';
    ${prelude}
    const checks = createRequire(import.meta.url)('./checks.cjs');
    checks(await import('latchless'), await import('latchless/node'), { ...runner, timers: runner.vi });`;
  writeFiles(
    project,
    inBothOrders((order) => `${order}.spec.mjs`, source, 'runner.vi.useFakeTimers();'),
  );
  const args = ['run', '--reporter=json', '--maxWorkers=1', '--testTimeout=60000', '.spec.mjs'];
  expectPassed(run(project, process.execPath, 'node_modules/vitest/vitest.mjs', ...args));
});

test('a stream over consumeAsync gets every item, and takes none once it is destroyed', () => {
  const each = { left: [42, 42], sum: 500_500 };
  expect(JSON.parse(run(project, process.execPath, 'stream.mjs'))).toEqual({ BoundedBuffer: each, SpscBuffer: each });
});

test.for(RUNTIMES)('require and import give one copy in $name', ({ command, args }, { skip }) => {
  skip(!everyRuntime && !existsSync(command), 'not installed');
  const source = `
    import { createRequire } from 'node:module';
    import { Mutex } from 'latchless';
    import { recoverOnExit } from 'latchless/node';
    const require = createRequire(import.meta.url);
    console.log(\`\${[require('latchless').Mutex === Mutex, require('latchless/node').recoverOnExit === recoverOnExit]}\`);`;
  expect(run(writeFiles(project, { 'both.mjs': source }), command, ...args, 'both.mjs')).toBe('true,true\n');
});

test('CommonJS and ES files of one program have the same types, even under node16', () => {
  writeFiles(project, {
    'made.cts': `import { Mutex } from 'latchless'; export const mutex = new Mutex();`,
    'used.mts': `
      import { Mutex } from 'latchless';
      import { recoverOnExit } from 'latchless/node';
      import { mutex } from './made.cjs';
      const same: Mutex[] = [mutex, Mutex.attach(mutex.handle)];
      recoverOnExit({ same });`,
  });
  const flags = ['--module', 'node16', '--noEmit', '--skipLibCheck', '--lib', 'es2022', '--types', 'node'];
  expect(() => compile(project, ...flags, 'used.mts')).not.toThrow();
});

test('the manual is in the package', () => {
  expect(existsSync(join(project, 'node_modules/latchless/docs/threads.md'))).toBe(true);
});
