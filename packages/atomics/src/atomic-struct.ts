/*
 * Two words for each field, in the order of declaration: in a fixed buffer if all are scalars, and otherwise in one
 * block of a region that also holds the references' values.
 */
import {
  Attachment,
  type Codec,
  type Coder,
  checkOptions,
  codecs,
  coderOf,
  createFixed,
  createGrowable,
  type Descriptor,
  describeCoder,
  FIXED_START,
  type Handle,
  type MemoryStats,
  openHandle,
  type Preview,
  Region,
  ROOT,
  resolveCoder,
  Structure,
  show,
} from '@latchless/core';
import type { CodecType } from '@latchless/core/encoding';
import { checkMaxBytes, REFERENCE_BYTES } from '@latchless/core/internals';
import { AtomicReference } from './atomic-reference.ts';
import type { AtomicValue } from './atomic-value.ts';
import { Place } from './cells.ts';
import { type CellsClass, STRUCT } from './open.ts';
import { allocateCells } from './open-reference.ts';
import { AtomicBoolean, AtomicDouble, AtomicInteger, AtomicLong } from './scalars.ts';
import { referenceCells } from './struct-cells.ts';
import { DoubleCells, LongCells } from './wide-cells.ts';
import { BooleanCells, IntegerCells } from './word-cells.ts';

const FIELD_WORDS = 2;

type FieldCodecs = Record<string, Codec<unknown>>;
type Fields = Coder['fields'];
type Details = readonly (readonly [name: string, descriptor: Descriptor])[];
type Scalar = readonly [kind: string, Class: new (place: never) => object, Cells: CellsClass<unknown>];

const SCALARS: Partial<Record<string, Scalar>> = {
  boolean: ['AtomicBoolean', AtomicBoolean, BooleanCells],
  int32: ['AtomicInteger', AtomicInteger, IntegerCells],
  bigint64: ['AtomicLong', AtomicLong, LongCells],
  float64: ['AtomicDouble', AtomicDouble, DoubleCells],
};

/** The handle of an {@link AtomicStruct}. */
export type AtomicStructHandle<F> = Handle<'AtomicStruct', F>;

/** The atomic that a field with the codec `C` is. */
export type AtomicField<C> = C extends { name: 'boolean' }
  ? AtomicBoolean
  : C extends { name: 'int32' }
    ? AtomicInteger
    : C extends { name: 'bigint64' }
      ? AtomicLong
      : C extends { name: 'float64' }
        ? AtomicDouble
        : AtomicReference<CodecType<C>>;

/**
 * Named atomic variables behind one handle. Each field changes by itself; to change several in one step, keep them in
 * an {@link AtomicReference}.
 */
export class AtomicStruct<F extends FieldCodecs = FieldCodecs> extends Structure<AtomicStructHandle<F>> {
  readonly #opened: Opened;
  readonly #atomics = new Map<string, AtomicValue<unknown>>();

  /** Makes one in new shared memory. `initial` has a value for every field; `maxBytes` is as for a reference. */
  constructor(fields: F, initial: { [N in keyof F]: CodecType<F[N]> }, options?: { maxBytes?: number }) {
    const opened = fields instanceof Opened ? fields : create(fields, initial, options);
    super(opened.attachment);
    this.#opened = opened;
    if (!(fields instanceof Opened)) for (const [name] of opened.fields) this.#atomic(name).set(initial[name]);
  }

  /** The struct behind a handle. Custom codecs must be passed again, under the names of their fields. */
  static attach<F extends FieldCodecs>(handle: AtomicStructHandle<F>, custom?: Partial<NoInfer<F>>): AtomicStruct<F> {
    const attachment = openHandle<Details>(STRUCT, handle);
    const { details } = attachment.handle;
    const given = new Map(Object.entries(checkOptions('attach', custom, namesOf(details))));
    const fields = details.map(([name, codec]) => [name, resolveCoder(name, codec, given.get(name))] as const);
    return new AtomicStruct<F>(new Opened(attachment, fields) as never, undefined as never);
  }

  /** The atomic variable of a field. It has a handle of its own, which keeps the whole struct alive. */
  field<N extends keyof F & string>(name: N): AtomicField<F[N]> {
    return this.#atomic(name) as AtomicField<F[N]>;
  }

  /** How much shared memory the struct takes. */
  stats(): MemoryStats {
    const { region, attachment } = this.#opened;
    const bytes = attachment.memory.buffer.byteLength;
    return region?.stats() ?? { committedBytes: bytes, usedBytes: bytes, maxBytes: bytes };
  }

  /** @internal */
  protected preview(): Preview {
    return { contents: Object.fromEntries(this.#opened.fields.map(([name]) => [name, this.#atomic(name).get()])) };
  }

  #atomic(name: string): AtomicValue<unknown> {
    let atomic = this.#atomics.get(name);
    if (atomic === undefined) {
      atomic = this.#opened.open(name) as AtomicValue<unknown>;
      this.#atomics.set(name, atomic);
    }
    return atomic;
  }
}

/** `attach` passes this to the constructor in place of its arguments. */
class Opened {
  readonly attachment: Attachment<Details>;
  readonly fields: Fields;
  readonly region: Region | undefined;

  constructor(attachment: Attachment<Details>, fields: Fields) {
    this.attachment = attachment;
    this.fields = fields;
    this.region = allScalars(fields) ? undefined : new Region(attachment.memory);
  }

  open(name: string): object {
    const { fields, region } = this;
    const { memory } = this.attachment;
    const index = fields.findIndex(([known]) => known === name);
    const coder = fields[index]?.[1];
    if (!coder) throw new TypeError(`There is no field ${show(name)}; the fields are ${namesOf(fields).join(', ')}`);
    const field = (region ? memory.read(ROOT) : FIXED_START) + index * FIELD_WORDS;
    const [kind, Class, Cells] = SCALARS[coder.kind] ?? ['AtomicReference', AtomicReference];
    const attachment = new Attachment(kind, memory, { field, value: describeCoder(coder) });
    const cells = Cells ? new Cells(memory) : referenceCells(attachment, coder, region);
    return new Class(new Place(attachment, cells, field) as never);
  }
}

function create(given: FieldCodecs, initial: object, options: { maxBytes?: number } | undefined): Opened {
  const { maxBytes } = checkOptions(STRUCT, options, ['maxBytes']);
  if (maxBytes !== undefined) checkMaxBytes(maxBytes);
  const struct = coderOf('fields', codecs.struct(given));
  const { fields } = struct;
  for (const [name, field] of fields) coderOf(`The field "${name}" of an ${STRUCT}`, field);
  checkInitial(initial, namesOf(fields));
  const details = describeCoder(struct) as Details;
  const words = fields.length * FIELD_WORDS;
  const attachment = allScalars(fields)
    ? createFixed(STRUCT, words, details)
    : createGrowable(STRUCT, maxBytes, details, REFERENCE_BYTES);
  const opened = new Opened(attachment, fields);
  if (opened.region) allocateCells(opened.region, words);
  return opened;
}

function checkInitial(initial: object, names: readonly string[]): void {
  if (typeof initial !== 'object' || initial === null) {
    throw new TypeError(`${STRUCT} takes an object of initial values, not ${show(initial)}`);
  }
  const missing = names.find((name) => Reflect.get(initial, name) === undefined);
  if (missing !== undefined) throw new TypeError(`The field "${missing}" needs an initial value`);
  const extra = Object.keys(initial).find((name) => !names.includes(name));
  if (extra !== undefined) throw new TypeError(`There is no field "${extra}", so its initial value would be lost`);
}

function allScalars(fields: Fields): boolean {
  return fields.every(([, coder]) => coder.kind in SCALARS);
}

function namesOf(fields: Fields | Details): string[] {
  return fields.map(([name]) => name);
}
