-- Every script gets one key, the prefix with its hash tag, and names all others from it.
local base = KEYS[1]

local clock = redis.call('TIME')
local nowMicros = clock[1] * 1000000 + clock[2]
local now = math.floor(nowMicros / 1000)

-- A full Redis refuses a script's first write if that could take memory, and no later one.
local function carryOnWhenFull()
  redis.call('DEL', base .. 'nothing')
end
