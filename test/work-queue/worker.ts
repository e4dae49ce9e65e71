import { setTimeout } from 'node:timers/promises';
import { codecs, WorkQueue } from 'latchless';

function announce(started) {
  Atomics.store(started, 0, 1);
  Atomics.notify(started, 0);
}

/** Counts each visit to a node of a binary tree, and adds its children. */
export function tree({ handle, visits }) {
  const queue = WorkQueue.attach(handle);
  queue.work((node) => {
    Atomics.add(visits, node, 1);
    if (2 * node < visits.length) queue.addAll([2 * node, 2 * node + 1]);
  });
}

/**
 * Each step of a chain adds the next, until `stop` is set. So a chain reaches its end only if none of its items was
 * lost. Some steps also add an item that always fails. It notifies `started` after `warmUp` items.
 */
export function chains({ handle, progress, ended, stop, started, warmUp }) {
  const queue = WorkQueue.attach(handle);
  let calls = 0;
  queue.work((item) => {
    if (++calls === warmUp) announce(started);
    if (item === 'doomed') throw new Error('a message that needs a block of its own');
    const [chain, step] = item.split(' ').map(Number);
    if (Atomics.load(progress, chain) > step) return;
    if (Atomics.load(stop, 0)) Atomics.store(ended, chain, 1);
    else if (step % 16 === 0) queue.addAll(['doomed', `${chain} ${step + 1}`]);
    else queue.add(`${chain} ${step + 1}`);
    Atomics.store(progress, chain, step + 1);
    if (step % 64 === 0) queue.drainFailed();
  });
}

export function poisoned({ handle, visits }) {
  WorkQueue.attach(handle).work((item) => {
    if (item === 3) process.exit(1);
    Atomics.add(visits, item, 1);
  });
}

export function hoard({ handle }) {
  const queue = WorkQueue.attach(handle);
  while (queue.poll() !== undefined);
  process.exit(1);
}

export function dieDraining({ handle }) {
  const value = codecs.custom({ name: 'byte', encode: (byte) => Uint8Array.of(byte), decode: () => process.exit(1) });
  WorkQueue.attach(handle, { value }).drainFailed();
}

/** Runs eight loops, and exits at item 3 once the others have had time to start. */
export async function poisonedLoops({ handle, visits }) {
  const queue = WorkQueue.attach(handle);
  const run = async (item) => {
    await setTimeout(item === 3 ? 2 : 5);
    if (item === 3) process.exit(1);
    Atomics.add(visits, item, 1);
  };
  await Promise.all(Array.from({ length: 8 }, () => queue.workAsync(run)));
}

/**
 * Walks a graph in which only node n leads to 2n and 2n + 1, and they lead back to it. It ends once `stop` is set.
 * `wanted` gets bit 0 before each call of `addOnce`, and bit 1 after it.
 */
export function graph({ handle, visits, wanted, added, stop, started, warmUp }) {
  const queue = WorkQueue.attach(handle);
  let calls = 0;
  queue.work((node, lease) => {
    if (++calls === warmUp) announce(started);
    if (node % 16 === 0 && lease.attempt === 1) throw new Error('Once more');
    const children = Atomics.load(stop, 0) || 2 * node >= visits.length ? [] : [2 * node, 2 * node + 1];
    for (const next of [...children, node >> 1 || 1]) {
      Atomics.or(wanted, next, 1);
      if (queue.addOnce(next, { delay: Number(next % 8 === 1) })) Atomics.add(added, next, 1);
      Atomics.or(wanted, next, 2);
    }
    Atomics.add(visits, node, 1);
  });
}
