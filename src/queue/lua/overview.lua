-- Counts the messages of each group and reads the health of each lane.
-- Input:  nothing.
-- Output: { now, { { group, count, oldest id, newest id }... },
--           { { lane, live workers, next backoff's end, { health's fields and values } }... } }.
-- @include base record line
local groups = {}
for _, group in ipairs(redis.call('SMEMBERS', base .. 'groups')) do
  local key = base .. 'group:' .. group
  local oldest, newest = redis.call('ZRANGE', key, 0, 0)[1], redis.call('ZRANGE', key, -1, -1)[1]
  if oldest then groups[#groups + 1] = { group, redis.call('ZCARD', key), oldest, newest } end
end

local lanes = {}
for _, lane in ipairs(redis.call('SMEMBERS', base .. 'lanes')) do
  lanes[#lanes + 1] = {
    lane,
    redis.call('ZCOUNT', laneKey(lane, 'workers'), now, '+inf'),
    tonumber(redis.call('ZRANGE', laneKey(lane, 'delayed'), 0, 0, 'WITHSCORES')[2]) or 0,
    redis.call('HGETALL', laneKey(lane, 'health')),
  }
end
return { now, groups, lanes }
