import { cpSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { checkout } from '../support/bundle.ts';
import { pack, projectWith, run, writeFiles } from './project.ts';

let project: string;
let installed: string;
beforeAll(() => {
  project = projectWith(pack());
  installed = join(project, 'node_modules/latchless');
});

const read = (file) => readFileSync(file, 'utf8');
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => name.replaceAll(sep, '/'))
    .sort();

/** A page without its blocks of code, where `#` starts no heading and `](` no link. */
const proseOf = (file) => read(file).replace(/^```.*?^```/gms, '');
const anchorsOf = (file) =>
  [...proseOf(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link in the package leads to a file in it, and to a heading that the file has', () => {
  const pages = filesIn(installed).filter((name) => name.endsWith('.md'));
  expect(pages).toEqual(expect.arrayContaining(['README.md', 'docs/tutorial.md', 'examples/README.md']));
  const broken = pages.flatMap((page) =>
    [...proseOf(join(installed, page)).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)]
      .filter(([, path, anchor]) => {
        const file = join(installed, path === '' ? page : join(dirname(page), path));
        if (!file.startsWith(installed + sep) || !existsSync(file)) return true;
        return anchor !== '' && !anchorsOf(file).includes(anchor);
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

const sources = filesIn(join(checkout, 'examples')).filter((name) => /(?<!\.test)\.ts$/.test(name));

test('the package has the source of every example, without tests or build output', () => {
  expect(filesIn(join(installed, 'examples'))).toEqual(['README.md', ...sources].sort());
});

describe('copied and compiled as their README says', () => {
  const argumentsOf = {
    'crawler/main.ts': ['texts'],
    'duplicates/main.ts': ['texts'],
    'word-count/main.ts': ['texts'],
  };
  let copy: string;

  beforeAll(() => {
    const instructions = read(join(installed, 'examples/README.md'));
    const [, from, to] = /^cp -r (\S+) (\S+)$/m.exec(instructions);
    const flags = /^npx tsc (.*) \S+$/m.exec(instructions)[1].split(' ');
    copy = join(project, to);
    cpSync(join(project, from), copy, { recursive: true });
    const files = sources.map((name) => join(to, name));
    run(project, process.execPath, 'node_modules/typescript/bin/tsc', ...flags, '--skipLibCheck', ...files);
    writeFiles(project, { 'texts/a.txt': 'one two two', 'texts/b.txt': 'one two two' });
  });

  // Each example's own test checks what it prints.
  test.for(sources.filter((name) => name.endsWith('/main.ts')))('%s runs', (name) => {
    const main = join(copy, name.replace(/ts$/, 'js'));
    expect(run(project, process.execPath, main, ...(argumentsOf[name] ?? []))).not.toBe('');
  });
});
