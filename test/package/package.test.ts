import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core';
import { buildSync } from 'esbuild';
import { publint } from 'publint';
import { beforeAll, expect, test } from 'vitest';
import { checkout } from '../support/bundle.ts';
import { compile, pack, projectWith, run, writeFiles } from './project.ts';
import { describePackage } from './reference.ts';

let tarball: string;
let project: string;
beforeAll(() => {
  tarball = pack();
  project = projectWith(tarball, ['latchless', 'second-copy']);
});

const node = (name, source) => run(writeFiles(project, { [name]: source }), process.execPath, name);

function bundleOf(names) {
  const stdin = { contents: `export ${names} from 'latchless';`, resolveDir: project };
  return buildSync({ stdin, bundle: true, minify: true, format: 'esm', write: false }).outputFiles[0].text;
}

test('publint finds nothing', async () => {
  const { messages } = await publint({ pack: { tarball: new Uint8Array(readFileSync(tarball)).buffer }, strict: true });
  expect(messages).toEqual([]);
});

test('are-the-types-wrong finds nothing for an ES module package', async () => {
  const { problems } = await checkPackage(createPackageFromTarballData(readFileSync(tarball)));
  // That is its "esm-only" profile. `require` does work, as a test below shows.
  expect(problems.filter(({ resolutionKind }) => resolutionKind !== 'node16-cjs')).toEqual([]);
});

test('handles carry their types to attach', () => {
  writeFiles(project, { 'types.ts': readFileSync(new URL('./types.ts', import.meta.url), 'utf8') });
  expect(() =>
    compile(project, '--noEmit', '--target', 'es2022', '--lib', 'es2022', '--types', 'node', 'types.ts'),
  ).not.toThrow();
});

test("the collections are built-in ones under the README's flags", () => {
  writeFiles(project, { 'collections.ts': readFileSync(new URL('./collection-types.ts', import.meta.url), 'utf8') });
  expect(() => compile(project, '--noEmit', '--skipLibCheck', 'collections.ts')).not.toThrow();
});

test('the public interface is the committed one, is documented, and has no any', async () => {
  const { markdown, undocumented, signatures } = describePackage(join(checkout, 'dist'));
  expect(markdown.split('### ConcurrentHashMap\n')[1].split('###')[0]).toContain('`merge(');
  expect(undocumented).toEqual([]);
  expect(signatures.filter((signature) => /\bany\b/.test(signature))).toEqual([]);
  await expect(markdown).toMatchFileSnapshot('../../docs/reference.md');
});

test('a bundle holds only what it imports', () => {
  const sizes = {};
  for (const names of ['{ AtomicInteger }', '{ Mutex }', '{ ConcurrentHashMap, codecs }', '*']) {
    const code = bundleOf(names);
    sizes[names] = { bytes: code.length, gzipped: gzipSync(code).length };
  }
  console.table(sizes);
  expect(bundleOf('{ AtomicInteger }')).not.toMatch(
    /ConcurrentHashMap|BoundedBuffer|Mutex|AtomicReference|structured|maxBytes/,
  );
  expect(sizes['{ AtomicInteger }'].bytes).toBeLessThan(sizes['*'].bytes / 8);
});

test('the main entry imports nothing of Node, and generates code in one place only', () => {
  const code = bundleOf('*');
  expect(code).not.toMatch(/\beval\b|(from|import)\W{1,3}node:/);
  expect(code.match(/\bFunction\(/g)).toHaveLength(1);
});

test('a CommonJS program can require it', () => {
  const source = `console.log(new (require('latchless').AtomicInteger)(1).get(), typeof require('latchless/node').recoverOnExit)`;
  expect(node('program.cjs', source)).toBe('1 function\n');
});

test.for(['index', 'node'])('the ES module and the CommonJS build of %s export the same names', (entry) => {
  const source = `
    import { createRequire } from 'node:module';
    const path = './node_modules/latchless/dist/${entry}';
    const builds = [await import(path + '.js'), createRequire(import.meta.url)(path + '.cjs')];
    console.log(JSON.stringify(builds.map((build) => Object.keys(build).sort())));`;
  const [esm, cjs] = JSON.parse(node('names.js', source));
  expect(esm).toContain(entry === 'index' ? 'ConcurrentHashMap' : 'recoverOnExit');
  expect(cjs).toEqual(esm);
});

test('two copies in one process share handles', () => {
  const source = `
    import * as one from 'latchless';
    import * as two from 'second-copy';
    const map = one.ConcurrentHashMap.from([['a', new Set([1])]]);
    two.ConcurrentHashMap.attach(map.handle).compute('a', (set) => set.add(2));
    const mutex = new one.Mutex();
    mutex.lock();
    let code;
    try { two.Mutex.attach(mutex.handle).lock(); } catch (error) { code = one.errorCode(error); }
    console.log(one.Mutex === two.Mutex, map.get('a'), code);`;
  expect(node('copies.js', source)).toBe('false Set(2) { 1, 2 } ERR_LOCK\n');
});

test('the lockfile names no registry, and the manifest no workspace', () => {
  expect(readFileSync(join(checkout, 'pnpm-lock.yaml'), 'utf8')).not.toMatch(/tarball:|https?:\/\//);
  expect(readFileSync(join(checkout, 'package.json'), 'utf8')).not.toContain('workspace:');
});
