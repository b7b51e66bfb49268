-- Notes that a worker is alive, and lists the dispatches that are old enough to have lost their job.
-- Input:  lane; the worker's name, which ends in ':' and its concurrency; how long it counts as
--         alive (0: it is leaving); the age in milliseconds from which a dispatch is listed; what
--         the keys of the lane's jobs start with.
-- Output: { the concurrency of all live workers, id, ticket, id, ticket... }.
-- @include base record line
local lane, worker, lifetime, age = ARGV[1], ARGV[2], tonumber(ARGV[3]), tonumber(ARGV[4])
local workers, jobs = laneKey(lane, 'workers'), ARGV[5]

carryOnWhenFull()
noteTime()
redis.call('SADD', base .. 'lanes', lane)
redis.call('ZADD', workers, now + lifetime, worker)
redis.call('ZREMRANGEBYSCORE', workers, '-inf', now)

local result = { 0 }
for _, name in ipairs(redis.call('ZRANGE', workers, 0, -1)) do
  result[1] = result[1] + tonumber(string.match(name, '%d+$'))
end

if lifetime == 0 then return result end

capLifetime(jobs .. 'stalled-check', lifetime)
local dispatched = redis.call('HGETALL', laneKey(lane, 'dispatched'))
for position = 1, #dispatched, 2 do
  local id, ticket = dispatched[position], dispatched[position + 1]
  local waited = math.abs(nowMicros - numberOf(string.sub(ticket, 2))) / 1000
  if waited >= age then
    local lock = jobs .. id .. '-' .. ticket .. ':lock'
    capLifetime(lock, lifetime)
    -- A script of BullMQ's that fails halfway can leave a job that never runs and keeps its name.
    if waited >= lifetime * 2 and redis.call('EXISTS', lock) == 0 then
      ticket = string.sub(ticket, 1, 1) .. hex(nowMicros)
      redis.call('HSET', laneKey(lane, 'dispatched'), id, ticket)
    end
    result[#result + 1] = id
    result[#result + 1] = ticket
  end
end
return result
