import type { Contender, Seat, Workload } from '../harness/types.ts';
import { expectEqual, wrong } from '../harness/verify.ts';
import { type Key, makeKey, values } from './data.ts';
import {
  BACKLOG,
  drawScript,
  finalSize,
  INSERT,
  type MapParams,
  type Mix,
  ownId,
  READ,
  REMOVE,
  type Script,
  UPDATE,
} from './map-script.ts';

/** Operations for `MapSubject.batch`. `written` has a value for each insert and update. */
export type Batch = Omit<Script, 'ids'>;

/** A native `Map` is one as it stands. */
export interface MapSubject {
  get(key: Key): unknown;
  set(key: Key, value: unknown): unknown;
  delete(key: Key): boolean;
  readonly size: number;
  /** For a map that takes many operations at once: the answer to each. */
  batch?(operations: Batch): unknown[];
  /** For a map outside the JavaScript heap: the memory it holds. */
  stats?(): { committedBytes: number };
}

export type MapContender<Shared = unknown> = Contender<MapParams, MapSubject, Shared>;
type MixParams = MapParams & { mix: Mix };

const STEP = 500;

/** Kept for the next pass of a case that makes a new map for each. A thread plays only one entry. */
let drawn: Script | undefined;

/** A mix of reads, inserts, removes and updates. One that grows the map runs its script once, on a new map. */
export const mapMix: Workload<MixParams, MapSubject> = {
  name: 'map',
  prepare(map, params, seat) {
    // A native Map cannot be shared, so each thread has a whole one.
    const sharers = map instanceof Map ? 1 : seat.threads;
    fill(map, params, seat, sharers === 1 || seat.thread === 0);
    drawn ??= drawScript(params, seat.thread);
    const { kinds, ids, keys, written } = drawn;
    const { idOf } = values[params.value];
    const writesPerStep = (params.mix[INSERT] + params.mix[UPDATE]) * (STEP / 100);
    let position = 0;
    let nextWrite = 0;

    function oneByOne(): void {
      let write = nextWrite;
      for (let i = position, end = i + STEP; i < end; i++) {
        const kind = kinds[i];
        const key = keys[i] as Key;
        if (kind === READ) {
          if (idOf(map.get(key)) !== ids[i]) misread(key);
        } else if (kind !== REMOVE) map.set(key, written[write++]);
        else if (!map.delete(key)) misread(key);
      }
    }

    function together(): void {
      const answers = map.batch?.({
        kinds: kinds.slice(position, position + STEP),
        keys: keys.slice(position, position + STEP),
        written: written.slice(nextWrite, nextWrite + writesPerStep),
      }) as unknown[];
      for (let i = position; i < position + STEP; i++) {
        const answer = answers[i - position];
        if (kinds[i] === READ ? idOf(answer) !== ids[i] : kinds[i] === REMOVE && !answer) misread(keys[i] as Key);
      }
    }

    const run = map.batch ? together : oneByOne;
    return {
      step() {
        run();
        position = (position + STEP) % kinds.length;
        nextWrite += writesPerStep;
        if (nextWrite === written.length) nextWrite = 0;
        return STEP;
      },
      done: grows(params.mix) ? () => position === 0 : undefined,
      check: () => expectEqual('the size', map.size, finalSize(params, sharers)),
    };
  },
};

export function grows([, insert, remove]: Mix): boolean {
  return insert > remove;
}

function fill(map: MapSubject, params: MixParams, { thread }: Seat, withSharedKeys: boolean): void {
  const put = (id: number): unknown => map.set(makeKey(params.key, id), values[params.value].make(id, 0));
  if (withSharedKeys) for (let id = 0; id < params.entries; id++) put(id);
  if (params.mix[INSERT] > 0) for (let index = 0; index < BACKLOG; index++) put(ownId(params, thread, index));
  // Also waits for a map whose writes are messages to catch up.
  if (withSharedKeys && map.size < params.entries) wrong(`the size is ${map.size} after ${params.entries} inserts`);
}

function misread(key: Key): never {
  wrong(`the key ${key} was missing or had another's value`);
}
