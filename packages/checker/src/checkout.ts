import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The checker runs from its source and from bundles, which lie at other depths. */
function rootAbove(path: string): string {
  if (existsSync(join(path, 'pnpm-workspace.yaml'))) return path;
  if (path === dirname(path)) throw new Error('The checker runs only inside its repository');
  return rootAbove(dirname(path));
}

/** The root of the repository. */
export const checkout: string = rootAbove(fileURLToPath(import.meta.url));
