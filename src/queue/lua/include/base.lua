-- A script's first key is the prefix with its hash tag, and it names all others from that.
local base = KEYS[1]

-- `now` does not go back with Redis's clock. After such a step it goes on from the last time that
-- `noteTime` saw, a tenth slower than the clock, until the clock has caught up.
local SLEW = 0.9
local clock = redis.call('TIME')
local clockMicros = clock[1] * 1000000 + clock[2]
local noted = redis.call('HMGET', base .. 'meta', 'clock', 'now')
local sinceNoted = math.max(clockMicros - (noted[1] or clockMicros), 0)
local nowMicros = math.max(clockMicros, math.floor((noted[2] or 0) + sinceNoted * SLEW))
local now = math.floor(nowMicros / 1000)

local function noteTime()
  redis.call('HSET', base .. 'meta', 'clock', clockMicros, 'now', nowMicros)
end

-- A key runs out by Redis's clock, so a step back would make it last that much longer.
local function capLifetime(key, milliseconds)
  if redis.call('PTTL', key) > milliseconds then redis.call('PEXPIRE', key, milliseconds) end
end

-- A full Redis refuses a script's first write if that could take memory, and no later one.
local function carryOnWhenFull()
  redis.call('DEL', base .. 'nothing')
end

-- A user may have no right to channels. Its listeners then look for themselves.
local function publish(channel)
  redis.pcall('PUBLISH', channel, '')
end
