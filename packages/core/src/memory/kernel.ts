/* What Linux says of this process, where the runtime lets us ask. */

/** A file of /proc, or `undefined`. Deno would stop to ask the user for permission. */
export function readProc(path: string): string | undefined {
  try {
    if ('Deno' in globalThis) return undefined;
    return globalThis.process.getBuiltinModule('fs').readFileSync(`/proc/${path}`, 'latin1');
  } catch {
    return undefined;
  }
}

let addressLimit: number | undefined;

/** The bytes of addresses that `ulimit -v` leaves: `Infinity` if there is no limit, or none is known. */
export function addressesLeft(): number {
  addressLimit ??= Number(/^Max address space +(\d+)/m.exec(readProc('self/limits') ?? '')?.[1] ?? Infinity);
  if (addressLimit === Infinity) return Infinity;
  return addressLimit - 1024 * Number(/^VmSize:\s*(\d+)/m.exec(readProc('self/status') ?? '')?.[1] ?? 0);
}
