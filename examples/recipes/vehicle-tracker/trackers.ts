import { AtomicReferenceArray, ConcurrentHashMap, codecs, Mutex } from 'latchless';

export interface Point {
  x: number;
  y: number;
}

export interface Tracker {
  move(id: string, to: Point): void;
  locate(id: string): Point | undefined;
  /** A private copy, which later moves do not change. */
  snapshot(): Map<string, Point | undefined>;
}

export const IDS: readonly string[] = ['bus', 'taxi', 'tram'];
const point = codecs.struct({ x: codecs.int32, y: codecs.int32 });
const origin: Point = { x: 0, y: 0 };

export interface Handles {
  mutex: Mutex['handle'];
  coordinates: ConcurrentHashMap<string, number>['handle'];
  points: ConcurrentHashMap<string, Point>['handle'];
  cells: AtomicReferenceArray<Point>['handle'];
}

export function share(): Handles {
  const zeros = IDS.flatMap((id) => [[`${id}.x`, 0] as const, [`${id}.y`, 0] as const]);
  return {
    mutex: new Mutex().handle,
    coordinates: ConcurrentHashMap.from(zeros, { value: codecs.int32, key: codecs.string }).handle,
    points: ConcurrentHashMap.from(
      IDS.map((id) => [id, origin]),
      { key: codecs.string, value: point },
    ).handle,
    cells: new AtomicReferenceArray(
      IDS.map(() => origin),
      { value: point },
    ).handle,
  };
}

/** One monitor guards everything, so x and y can be stored apart, and a snapshot is of a single moment. */
function monitor(handles: Handles): Tracker {
  const mutex = Mutex.attach(handles.mutex);
  const coordinates = ConcurrentHashMap.attach(handles.coordinates);
  const read = (id: string): Point => ({ x: coordinates.get(`${id}.x`) ?? 0, y: coordinates.get(`${id}.y`) ?? 0 });
  return {
    move: (id, { x, y }) => void mutex.withLock(() => coordinates.set(`${id}.x`, x).set(`${id}.y`, y)),
    locate: (id) => mutex.withLock(() => read(id)),
    snapshot: () => mutex.withLock(() => new Map(IDS.map((id) => [id, read(id)]))),
  };
}

/** The map does the work: a point is one immutable value, replaced whole. */
function delegating(handles: Handles): Tracker {
  const points = ConcurrentHashMap.attach(handles.points);
  return {
    move: (id, to) => void points.replace(id, to),
    locate: (id) => points.get(id),
    snapshot: () => new Map(points),
  };
}

/** Each vehicle has a cell of its own that anyone may update in place, but only with both coordinates at once. */
function publishing(handles: Handles): Tracker {
  const cells = AtomicReferenceArray.attach(handles.cells);
  const locate = (id: string): Point | undefined => cells.get(IDS.indexOf(id)) ?? undefined;
  return {
    move: (id, to) => cells.set(IDS.indexOf(id), to),
    locate,
    snapshot: () => new Map(IDS.map((id) => [id, locate(id)])),
  };
}

export const trackers = { monitor, delegating, publishing };
export type Way = keyof typeof trackers;
