interface Builtins {
  readonly 'node:async_hooks': typeof import('node:async_hooks');
  readonly 'node:perf_hooks': typeof import('node:perf_hooks');
  readonly 'node:process': NodeJS.Process;
  readonly 'node:util': typeof import('node:util');
  readonly 'node:worker_threads': typeof import('node:worker_threads');
}

/**
 * One of Node's modules, where the runtime has them. Bundlers see no import, and test runners replace nothing in it.
 */
export function builtin<Id extends keyof Builtins>(id: Id): Builtins[Id] | undefined {
  return globalThis.process?.getBuiltinModule?.(id) as Builtins[Id] | undefined;
}
