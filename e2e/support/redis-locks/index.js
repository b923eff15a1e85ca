// Rush does the scheduling, and asks a plugin only for locks and results.
const { createClient } = require('@redis/client');

const locksIn = (redis) => ({
  connectAsync: () => redis.connect(),
  disconnectAsync: () => redis.close(),
  async acquireLockAsync({ lockKey, runnerId }) {
    await redis.setNX(lockKey, runnerId);
    return (await redis.get(lockKey)) === runnerId;
  },
  renewLockAsync: ({ lockKey, lockExpireTimeInSeconds }) => redis.expire(lockKey, lockExpireTimeInSeconds),
  setCompletedStateAsync: ({ completedStateKey }, state) => redis.set(completedStateKey, JSON.stringify(state)),
  getCompletedStateAsync: async ({ completedStateKey }) => JSON.parse(await redis.get(completedStateKey)) ?? undefined,
});

module.exports = class RedisLocks {
  constructor(options) {
    this.options = options;
  }

  apply(session) {
    session.registerCobuildLockProviderFactory('redis', () => locksIn(createClient(this.options)));
  }
};
