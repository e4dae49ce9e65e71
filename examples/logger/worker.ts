import { closeSync, openSync, writeFileSync } from 'node:fs';
import { BoundedBuffer, type BoundedBufferHandle } from 'latchless';

type Log = BoundedBufferHandle<string>;

/** Any work that logs. A full buffer makes it wait; with `offer` it would drop the line instead. */
export function serve({ log, name, requests }: { log: Log; name: string; requests: number }): void {
  const lines = BoundedBuffer.attach(log);
  for (let request = 1; request <= requests; request++) lines.put(`${Date.now()} ${name} served request ${request}\n`);
}

/** Sleeps until there is a line, then writes it with all that have piled up behind it. */
export function write({ log, path }: { log: Log; path: string }): { lines: number; writes: number } {
  const lines = BoundedBuffer.attach(log);
  const totals = { lines: 0, writes: 0 };
  const file = openSync(path, 'w');
  for (const first of lines.consume()) {
    const rest = lines.drain();
    writeFileSync(file, first + rest.join(''));
    totals.lines += 1 + rest.length;
    totals.writes++;
  }
  closeSync(file);
  return totals;
}
