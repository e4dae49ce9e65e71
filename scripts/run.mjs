// Runs a TypeScript program of this repository: node scripts/run.mjs <file> [arguments]
// Node 20 cannot load TypeScript, so the program is compiled first, along with any `*worker.ts` or `pool.ts` beside it.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { buildSync } from 'esbuild';

const [program, ...args] = process.argv.slice(2);
const folder = dirname(resolve(program));
const outdir = join(folder, 'dist');
const workers = readdirSync(folder).filter((name) => /(worker|^pool)\.ts$/.test(name));
const built = (entry) => new URL(`../dist/${entry}.js`, import.meta.url).href;
buildSync({
  entryPoints: [program, ...workers.map((name) => join(folder, name))],
  outdir,
  bundle: true,
  format: 'esm',
  platform: 'node',
  // As for a user, `latchless` is the built package and not its source.
  packages: 'external',
  // By its URL: the name does not resolve from a folder with a package.json of its own, and Bun resolves it to the source.
  alias: { latchless: built('index'), 'latchless/node': built('node') },
});
// `npm run` moves to the repository's root; paths on the command line are meant from where the user stands.
const cwd = process.env.INIT_CWD ?? process.cwd();
const compiled = join(outdir, `${basename(program, '.ts')}.js`);
process.exit(spawnSync(process.execPath, [compiled, ...args], { cwd, stdio: 'inherit' }).status ?? 1);
