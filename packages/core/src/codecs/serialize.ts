/* Objects as text: the engine's JSON where that is exact, since nothing is faster, and devalue for the rest. */
import { parse, stringify } from 'devalue';
import { Serialized } from '../values/atom.ts';
import { builtInClass, Survey } from './survey.ts';

/** Starts devalue's text. JSON never starts with it. */
const RICH = '~';

type TypedArrayClass = new (buffer: ArrayBuffer) => unknown;

/** Left to itself, devalue would store the whole buffer under a view, and refuse a shared one. */
function packView(value: unknown): unknown {
  if (!ArrayBuffer.isView(value)) return undefined;
  return [builtInClass(value), new Uint8Array(value.buffer, value.byteOffset, value.byteLength).slice().buffer];
}

function unpackView([name, buffer]: [string, ArrayBuffer]): unknown {
  return new (Reflect.get(globalThis, name) as TypedArrayClass)(buffer);
}

export function serialize(value: unknown): Serialized {
  const survey = new Survey();
  survey.visit(value);
  if (survey.fitsJson) return new Serialized(JSON.stringify(value));
  try {
    return new Serialized(RICH + stringify(value, { View: packView }));
  } catch (cause) {
    if ((cause as Error).name !== 'DevalueError') throw cause;
    throw new TypeError(`The structured codec cannot hold this object: ${(cause as Error).message}`, { cause });
  }
}

export function deserialize({ text }: Serialized): unknown {
  return text[0] === RICH ? parse(text.slice(1), { View: unpackView }) : JSON.parse(text);
}
