import { type Codec, type Coder, checkFunction, checkOptions, coderOf, type Handle, show } from '@latchless/core';
import { withCustomCodecs } from '@latchless/core/encoding';
import { InvalidHandleError } from '@latchless/core/errors';
import { hasId, isHandle, isPlain, replaceIn } from '@latchless/core/internals';
import { type Attachable, CLASSES } from './classes.ts';
import { type Shared, VERBATIM } from './share.ts';

/** What cannot travel to another thread, and has to be passed to {@link attach} again. */
export interface AttachOptions {
  /** The custom codecs, in an array or an object. Each is found by the name that it was made with. */
  codecs?: readonly Codec<unknown>[] | Readonly<Record<string, Codec<unknown>>>;
  /** The functions of accumulators, each under its own name or under the accumulator's path, such as `'stats.gcd'`. */
  functions?: Readonly<Record<string, ((a: number, b: number) => number) | ((a: bigint, b: bigint) => bigint)>>;
}

/**
 * Reverses {@link share}: each handle becomes its structure again. A cycle, a bad handle, or a custom codec or function
 * that was not passed again is an error that names its path.
 */
export function attach<T>(shared: Shared<T>, options?: AttachOptions): T {
  const { codecs = [], functions = {} } = checkOptions('attach', options, ['codecs', 'functions']);
  const customs = customsByName(codecs);
  checkFunctions(functions);

  function open(handle: Handle, path: string): object {
    const { latchless: kind } = handle;
    if (!Object.hasOwn(CLASSES, kind)) throw new InvalidHandleError(`This release has no class ${show(kind)}`);
    const findCodec = (name: string): Coder =>
      customs.get(name) ?? missing(`The codec ${name} cannot travel: call attach(shared, { codecs: [codec] })`);
    const given = functionFor(handle, path, functions);
    return withCustomCodecs(findCodec, () => (CLASSES[kind] as Attachable).attach(handle as never, given as never));
  }

  return replaceIn('attach', shared, (object, path) => {
    try {
      if (isHandle(object)) return VERBATIM in object ? unmarked(object) : open(object, path());
      if (!isPlain(object) || !hasId(object)) return undefined;
      throw new InvalidHandleError('A structure was sent as it is, and only its id arrived. Send share(value)');
    } catch (error) {
      (error as Error).message = `Cannot attach ${path() || 'the value'}: ${(error as Error).message}`;
      throw error;
    }
  }) as T;
}

function missing(message: string): never {
  throw new TypeError(message);
}

/** Undoes one `share` of a bare handle. `VERBATIM` counts them, since a shared value can be shared again. */
function unmarked(handle: Handle & Record<typeof VERBATIM, unknown>): object {
  const { [VERBATIM]: times, ...rest } = handle;
  return times === 1 ? rest : { ...rest, [VERBATIM]: Number(times) - 1 };
}

/** The custom codecs by name, including those inside structs and other compound codecs. */
function customsByName(codecs: NonNullable<AttachOptions['codecs']>): Map<string, Coder> {
  if (!isPlain(codecs)) throw new TypeError(`The codecs of attach must be an array or an object, not ${show(codecs)}`);
  const found = new Map<string, Coder>();
  function collect(coder: Coder): void {
    for (const [, field] of coder.fields) collect(field);
    if (coder.kind === 'custom' && !found.has(coder.name)) found.set(coder.name, coder);
  }
  for (const [key, codec] of Object.entries(codecs)) collect(coderOf(`codecs[${key}]`, codec ?? (null as never)));
  return found;
}

function checkFunctions(functions: object): void {
  if (!isPlain(functions) || Array.isArray(functions)) {
    throw new TypeError(`The functions of attach must be an object, not ${show(functions)}`);
  }
  for (const [key, given] of Object.entries(functions)) checkFunction(`functions[${show(key)}]`, given);
}

function functionFor(handle: Handle, path: string, functions: Readonly<Record<string, unknown>>): unknown {
  const name = (handle as Handle & { details?: { functionName?: string } }).details?.functionName;
  if (name === undefined) return undefined;
  const key = (name === '' ? [path] : [path, name]).find((candidate) => Object.hasOwn(functions, candidate));
  if (key !== undefined) return functions[key];
  return missing(
    `A function cannot travel: call attach(shared, { functions: { ${JSON.stringify(name || path)}: fn } })`,
  );
}
