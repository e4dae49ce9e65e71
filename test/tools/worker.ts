import { attach } from 'latchless';

export default (shared) => {
  const { counts, locks, root } = attach(shared);
  locks[0].withLock(() => counts.set(root, (counts.get(root) ?? 0) + 1));
};
