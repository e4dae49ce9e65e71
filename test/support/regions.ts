/* For the checker's subjects: the region behind a structure. */
import { NIL, openHandle, Region, ROOT, WITH_PARTS } from '@latchless/core';

/** The last of the structure's own words, which none of those that are filled uses. */
const FILLING = ROOT + 79;

export const regionOf = (handle): Region => new Region(openHandle(handle.latchless, handle).memory);

/** Takes all the free room, as other threads might for a while. */
export function fillRegion(region: Region): void {
  const shield = region.enter();
  let newest = NIL;
  for (let words = 512; words > 2; words >>= 1) {
    for (let block = shield.tryAllocate(words - 2); block !== NIL; block = shield.tryAllocate(words - 2))
      newest = block;
  }
  shield.gatherParts(newest);
  shield.publish(FILLING, NIL, newest);
  shield.exit();
}

/** Gives back what `fillRegion` took, if that has not been done. */
export function emptyRegion(region: Region): void {
  const shield = region.enter();
  try {
    const filling = region.memory.load(FILLING);
    if (filling !== NIL) shield.unlink(FILLING, filling, NIL, filling | WITH_PARTS);
  } finally {
    shield.inUse = false;
    shield.exit();
  }
}
