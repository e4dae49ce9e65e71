import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import type { AtomicInteger, TaskContext } from 'latchless';

export interface State {
  /** For the demonstration: the worker that counts it down to 0 dies. */
  fuse: AtomicInteger;
}

export interface Digest {
  sha256?: string;
  problem?: string;
}

const chunk = Buffer.alloc(1 << 20);

/** It changes nothing, so it is safe to run again after a death. */
export function digest(path: Uint8Array, { state }: TaskContext<State>): Digest {
  let file: number | undefined;
  try {
    file = openSync(Buffer.from(path), 'r');
    const hash = createHash('sha256');
    for (let length = readSync(file, chunk); length > 0; length = readSync(file, chunk)) {
      hash.update(chunk.subarray(0, length));
      if (state.fuse.decrementAndGet() === 0) die(path);
    }
    return { sha256: hash.digest('hex') };
  } catch (error) {
    // Thrown, it would end the whole `map`.
    return { problem: (error as Error).message };
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

function die(path: Uint8Array): never {
  console.error(`A worker dies while it reads ${Buffer.from(path)}`);
  process.exit(1);
}
