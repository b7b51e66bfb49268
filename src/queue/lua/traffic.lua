-- Reads the counts of the last minutes.
-- Input:  how many minutes.
-- Output: { the current minute since 1970, { 'minute|what', count, 'minute|what', count... } }.
-- @include base
local minute = math.floor(now / 60000)
local counts = {}
for hour = math.floor((minute - ARGV[1]) / 60), math.floor(minute / 60) do
  for _, value in ipairs(redis.call('HGETALL', base .. 'traffic:' .. hour)) do
    counts[#counts + 1] = value
  end
end
return { minute, counts }
