// Checks a change to one package or a few: npm run check -- hash-map
// Biome lints their folders. Turbo runs their type checks and tests, unless they have passed with the same inputs.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const folderOf = (name) => join(root, 'packages', name);
const manifestOf = (name) => join(folderOf(name), 'package.json');
const packages = readdirSync(join(root, 'packages')).filter((name) => existsSync(manifestOf(name)));

function fail(problem) {
  console.error(`${problem}\nUsage: npm run check -- <package>...\nPackages: ${packages.join(', ')}`);
  process.exit(2);
}

/** Takes a package's folder name, its full name, or its path from the root or from where the user stands. */
function packageFor(argument) {
  const paths = [resolve(root, argument), resolve(process.env.INIT_CWD ?? '.', argument)];
  const matches = (name) =>
    argument === name ||
    argument === JSON.parse(readFileSync(manifestOf(name), 'utf8')).name ||
    paths.includes(folderOf(name));
  return packages.find(matches) ?? fail(`There is no package "${argument}".`);
}

/** Runs a tool's script with Node, because on Windows the commands in node_modules/.bin need a shell. */
function run(tool, ...args) {
  const script = createRequire(import.meta.url).resolve(tool);
  const env = { ...process.env, TURBO_TELEMETRY_DISABLED: '1' };
  return spawnSync(process.execPath, [script, ...args], { cwd: root, env, stdio: 'inherit' }).status === 0;
}

/** A package.json that was copied from another package would run that one's tests, and pass. */
function requireOwnTests(name) {
  const { test } = JSON.parse(readFileSync(manifestOf(name), 'utf8')).scripts ?? {};
  if (test?.includes('packages/') && !test.includes(`packages/${name}/`))
    fail(`The test script of ${name} names another folder.`);
  return name;
}

const folders = process.argv.slice(2).map((argument) => `./packages/${requireOwnTests(packageFor(argument))}`);
if (folders.length === 0) fail('Name a package to check.');

const filters = folders.map((folder) => `--filter=${folder}`);
const passed =
  run('@biomejs/biome/bin/biome', 'check', '--error-on-warnings', ...folders) &&
  run('turbo/bin/turbo', 'run', 'typecheck', 'test', '--output-logs=new-only', ...filters);
process.exit(passed ? 0 : 1);
