import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { checkout } from '../support/bundle.ts';
import { compile, pack, projectWith, run, writeFiles } from './project.ts';
import { programsIn } from './snippets.ts';

const pages = ['README.md', ...readdirSync(join(checkout, 'docs')).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith('.md'),
);
const programs = pages.flatMap((page) => programsIn(page).map((files, i) => ({ name: `${page}/${i + 1}`, files })));
let project: string;

beforeAll(() => {
  project = projectWith(pack());
  for (const { name, files } of programs) writeFiles(join(project, name), files);
  const sources = programs.flatMap(({ name, files }) => Object.keys(files).map((file) => `${name}/${file}`));
  compile(project, '--target', 'es2022', '--skipLibCheck', ...sources.filter((file) => file.endsWith('ts')));
});

test.for(programs)('$name compiles, runs, and prints what it says', ({ name, files }) => {
  const [main] = Object.keys(files);
  // A page's script can only be compiled here. The browser tests do what it does.
  if (/\bdocument\./.test(files[main])) return expect(existsSync(join(project, name, 'main.js'))).toBe(true);
  const output = run(join(project, name), process.execPath, main.replace(/ts$/, 'js'));
  for (const [, promised] of files[main].matchAll(/console\.log\(.*\); \/\/ prints (.*)/g))
    expect(output.split('\n')).toContain(promised);
});
