export {
  COLLECTION_BYTES,
  checkMaxBytes,
  createFixed,
  createGrowable,
  type Handle,
  openHandle,
  REFERENCE_BYTES,
  Shared,
} from './handle.ts';
export { refuseReentry, whileUpdating } from './reentry.ts';
export { firstItems, INSPECT, type Preview, Structure } from './structure.ts';
