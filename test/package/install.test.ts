import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { checkout } from '../support/bundle.ts';
import { soak } from '../support/seed.ts';
import { compile, emptyFolder, pack, run, writeFiles } from './project.ts';
import { programsIn } from './snippets.ts';

// These download from the registry, and the second builds the last commit from nothing.
test.runIf(soak).for([
  { name: 'the tarball', source: pack },
  { name: 'git', source: () => `git+file://${checkout}` },
])("the README's example runs after an install from $name", ({ source }) => {
  const folder = writeFiles(emptyFolder(), { 'package.json': '{ "type": "module" }', ...programsIn('README.md')[0] });
  run(folder, 'npm', 'install', source(), 'typescript@5', '@types/node@20');
  compile(folder, 'main.ts', 'worker.ts');
  expect(run(folder, process.execPath, 'main.js')).toBe('3\n');
});

test("tsconfig.json alone resolves the source, as it must when npm builds from git without pnpm's links", () => {
  const folder = emptyFolder();
  for (const path of [
    'tsconfig.json',
    ...readdirSync(join(checkout, 'packages')).map((name) => `packages/${name}/src`),
  ])
    cpSync(join(checkout, path), join(folder, path), { recursive: true });
  const entryPoints = ['index', 'node', 'worker'].map((name) => `packages/latchless/src/${name}.ts`);
  const options = { bundle: true, write: false, outdir: 'out', format: 'esm', platform: 'node', logLevel: 'silent' };
  expect(buildSync({ ...options, entryPoints, absWorkingDir: folder }).outputFiles).toHaveLength(3);
});
