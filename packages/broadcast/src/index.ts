export { Broadcast, type BroadcastHandle, type BroadcastOptions, type SubscribeOptions } from './broadcast.ts';
export { Subscription } from './subscription.ts';
