export {
  Attachment,
  COLLECTION_BYTES,
  checkMaxBytes,
  createFixed,
  createGrowable,
  type Handle,
  openHandle,
  REFERENCE_BYTES,
} from './handle.ts';
export { firstItems, INSPECT, Inspectable, isPlain, type Preview } from './inspectable.ts';
export { refuseReentry, whileUpdating } from './reentry.ts';
export { type SetLike, SetStructure } from './set-structure.ts';
export { Structure } from './structure.ts';
export { isHandle, isStructure, replaceIn } from './tree.ts';
