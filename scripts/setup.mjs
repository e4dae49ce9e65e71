// Installs and builds whatever is missing or out of date. Plain JavaScript, because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const read = (file) => (existsSync(join(root, file)) ? readFileSync(join(root, file), 'utf8') : undefined);
const env = { ...process.env, PATH: join(root, 'node_modules/.bin') + delimiter + process.env.PATH };
// npm hands its own flags down as variables; `npm pack --dry-run`, for one, would otherwise install nothing.
for (const name of ['dry_run', 'json', 'global', 'omit']) delete env[`npm_config_${name}`];

function run(command) {
  const { status, stdout, stderr } = spawnSync(command, { cwd: root, env, shell: true, encoding: 'utf8' });
  if (status === 0) return;
  console.error(`${stdout}${stderr}\n"${command}" failed`);
  process.exit(status ?? 1);
}

// For `npm install git+…`, npm has already put the development dependencies in place by the time `prepare` runs.
const preparing = process.argv.includes('--prepare');
const installed = preparing
  ? existsSync(join(root, 'node_modules/tsdown'))
  : read('node_modules/.pnpm/lock.yaml') === read('pnpm-lock.yaml');

if (!installed) {
  console.error('Installing dependencies…');
  const pnpm = JSON.parse(read('package.json')).packageManager;
  run(`npx -y ${pnpm} install --frozen-lockfile --ignore-scripts --prod=false --config.confirmModulesPurge=false`);
}
env.TURBO_TELEMETRY_DISABLED = '1';
if (preparing) run('npm run build');
else if (!process.argv.includes('--no-build')) run('turbo run build --output-logs errors-only');
