// What this runtime's own deep equality and inspector make of every structure and part.
import { isDeepStrictEqual } from 'node:util';
import { trios } from './samples.ts';

const equal = globalThis.Bun?.deepEquals ?? isDeepStrictEqual;
const inspect = (globalThis.Bun ?? globalThis.Deno).inspect;
const rows = trios().map(([name, one, same, other]) => [name, equal(one, same), equal(one, other), inspect(one)]);
console.log(JSON.stringify(rows));
