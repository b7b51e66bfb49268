-- Changes of state values come in ARGV as triples: name, expected, new.
-- A value is written '=' and its text; '' stands for no value.
local function stateIsAsExpected(first, count)
  for position = first, first + count * 3 - 1, 3 do
    local current = redis.call('HGET', base .. 'state', ARGV[position])
    if (current and '=' .. current or '') ~= ARGV[position + 1] then return false end
  end
  return true
end

local function changeState(first, count)
  for position = first, first + count * 3 - 1, 3 do
    local name, value = ARGV[position], ARGV[position + 2]
    if value == '' then
      redis.call('HDEL', base .. 'state', name)
    else
      redis.call('HSET', base .. 'state', name, string.sub(value, 2))
    end
  end
end
