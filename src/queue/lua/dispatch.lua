-- Picks the ready messages that should get a job now.
-- Input:  lane; how many of its messages may have a job at once.
-- Output: { milliseconds until something falls due (-1: nothing will), id, ticket, id, ticket... }.
--         A ticket is 's' (stat) or 'r' and the time; it names this one dispatch of the message.
-- @include base record line health
local lane, window = ARGV[1], tonumber(ARGV[2])
local ready, dispatched = laneKey(lane, 'ready'), laneKey(lane, 'dispatched')
local health = readHealth(lane)
if health.paused then return { -1 } end
if health.opensAt > now then return { health.opensAt - now } end

-- Mostly the oldest. But the oldest may be what is wrong, so some probes take another.
local function probeRank()
  local every = health.lastErrorKind == 'suspect' and 2 or 4
  if health.strikes % every ~= 0 then return 0 end
  return math.fmod(nowMicros, math.max(redis.call('ZCARD', ready), 1))
end

carryOnWhenFull()
readyDelayed(lane, now)

local first = 0
if health.strikes > 0 then
  window = 1
  first = probeRank()
end

local due = redis.call('ZRANGE', laneKey(lane, 'delayed'), 0, 0, 'WITHSCORES')[2]
local result = { due and math.max(due - now, 0) or -1 }
local room = window - redis.call('HLEN', dispatched)
if room <= 0 then return result end

local picked = redis.call('ZRANGE', ready, first, first + room - 1, 'WITHSCORES')
for position = 1, #picked, 2 do
  local id = picked[position]
  local ticket = (tonumber(picked[position + 1]) < 0 and 's' or 'r') .. hex(nowMicros)
  redis.call('ZREM', ready, id)
  redis.call('HSET', dispatched, id, ticket)
  result[#result + 1] = id
  result[#result + 1] = ticket
end
return result
