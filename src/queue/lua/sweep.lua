-- Notes that a worker is alive, and lists the dispatches that are old enough to have lost their job.
-- Input:  lane; the worker's name, which ends in ':' and its concurrency; how long it counts as
--         alive (0: it is leaving); the age in milliseconds from which a dispatch is listed.
-- Output: { the concurrency of all live workers, id, ticket, id, ticket... }.
-- @include base record line
local lane, worker, lifetime, age = ARGV[1], ARGV[2], tonumber(ARGV[3]), tonumber(ARGV[4])
local workers = laneKey(lane, 'workers')

carryOnWhenFull()
redis.call('SADD', base .. 'lanes', lane)
redis.call('ZADD', workers, now + lifetime, worker)
redis.call('ZREMRANGEBYSCORE', workers, '-inf', now)

local result = { 0 }
for _, name in ipairs(redis.call('ZRANGE', workers, 0, -1)) do
  result[1] = result[1] + tonumber(string.match(name, '%d+$'))
end

local dispatched = redis.call('HGETALL', laneKey(lane, 'dispatched'))
for position = 1, #dispatched, 2 do
  local ticket = dispatched[position + 1]
  if math.abs(nowMicros - numberOf(string.sub(ticket, 2))) >= age * 1000 then
    result[#result + 1] = dispatched[position]
    result[#result + 1] = ticket
  end
end
return result
