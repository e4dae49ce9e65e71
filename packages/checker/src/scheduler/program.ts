import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import type { Tuning } from '@latchless/core';
import type { Subject, TuningOverrides } from '../subject.ts';
import { type Host, instrument } from './instrument.ts';

/** What a subject's bundle exports. */
export interface Modules {
  readonly subject: Subject;
  readonly Memory: { readonly prototype: object };
  readonly tuning: Tuning;
  readonly forgetShields: () => void;
}

/** Two increments short of the wrap. */
const COUNTER_START = 2 ** 31 - 2;

const require = createRequire(import.meta.url);

/** The settings under which rare paths run all the time. */
export function eagerTuning(subject: Subject, overrides?: TuningOverrides): Omit<Tuning, 'random'> {
  return { eager: true, hashMask: -1, counterStart: COUNTER_START, ...subject.tuning, ...overrides };
}

/** `base` with some properties replaced. Writes stay in the overlay. */
function overlay(base: object, own: object): object {
  return new Proxy(own, {
    get: (_, name) => Reflect.get(name in own ? own : base, name),
    has: (_, name) => name in own || name in base,
  });
}

/** A subject's bundle. Like a real thread, each scheduled one has its own copy of every module. */
export class Program {
  host: Host | undefined;
  private readonly code: string;
  private readonly loaders: (() => Modules)[] = [];
  private readonly loaded: Modules[] = [];

  constructor(commonJs: string) {
    this.code = commonJs;
  }

  /** A copy that runs on real memory and real time. */
  unscheduled(): Modules {
    return this.compile({})();
  }

  modulesOf(thread: number): Modules {
    const cached = this.loaded[thread];
    if (cached && !cached.subject.stateful) return cached;
    const load = this.loaders[thread] ?? this.loaderFor(thread);
    const modules = load();
    instrument(modules.Memory.prototype, this);
    modules.tuning.random = () => this.host?.random() ?? 0;
    this.loaders[thread] = load;
    this.loaded[thread] = modules;
    return modules;
  }

  private loaderFor(thread: number): () => Modules {
    const workerThreads = { ...require('node:worker_threads'), threadId: thread + 1, isMainThread: false };
    const builtin = (id: string): unknown => (/^(node:)?worker_threads$/.test(id) ? workerThreads : require(id));
    const globals = {
      performance: { now: () => this.host?.now() ?? 0, timeOrigin: 0 },
      process: overlay(process, { getBuiltinModule: builtin }),
      require: builtin,
    };
    return this.compile(globals);
  }

  private compile(globals: object): () => Modules {
    const scope = { require, ...globals };
    const body = compileFunction(this.code, ['module', 'globalThis', ...Object.keys(scope)], { filename: 'subject' });
    return () => {
      const module = { exports: {} };
      body(module, overlay(globalThis, { ...globals }), ...Object.values(scope));
      const { subject, Memory, tuning, forgetShields } = module.exports as Modules;
      return { subject, Memory, tuning, forgetShields };
    };
  }
}
