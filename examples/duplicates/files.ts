import { lstatSync, readdirSync, statSync } from 'node:fs';
import { sep } from 'node:path';

export interface File {
  /** As bytes, since a name need not be UTF-8. */
  path: Buffer;
  size: number;
}

/**
 * The ordinary files under `roots` that are not empty. One with several names comes once, since deleting a name would
 * free nothing. Symbolic links are followed only where they are roots.
 */
export function filesIn(roots: string[], skip: (path: Buffer, reason: string) => void): File[] {
  const files: File[] = [];
  const seen = new Set<string>();

  function visit(path: Buffer, stat: typeof statSync): void {
    try {
      const entry = stat(path, { bigint: true });
      const id = `${entry.dev}:${entry.ino}`;
      if (seen.has(id)) return;
      seen.add(id);
      if (entry.isFile() && entry.size > 0) files.push({ path, size: Number(entry.size) });
      if (!entry.isDirectory()) return;
      const folder = String(path).endsWith(sep) ? [path] : [path, Buffer.from(sep)];
      const names = readdirSync(path, 'buffer').sort(Buffer.compare);
      for (const name of names) visit(Buffer.concat([...folder, name]), lstatSync);
    } catch (error) {
      skip(path, (error as Error).message);
    }
  }

  for (const root of roots) visit(Buffer.from(root), statSync);
  return files;
}
