-- Pauses or resumes a lane. Resuming also ends its backoff, so that it tries again at once.
-- Input:  lane; 'pause' or 'resume'.
-- Output: nothing.
-- @include base record line health
local lane = ARGV[1]
carryOnWhenFull()
redis.call('SADD', base .. 'lanes', lane)
if ARGV[2] == 'pause' then
  redis.call('HSET', laneKey(lane, 'health'), 'paused', now)
else
  redis.call('HDEL', laneKey(lane, 'health'), 'paused', 'closedUntil', 'quietUntil')
  readyDelayed(lane, '+inf')
  wakeWorkers(lane)
end
