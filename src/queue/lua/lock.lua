-- Takes or renews a lock on all of the names, or on none.
-- Input:  the holder's token; milliseconds until it runs out; the names.
-- Output: 1, or 0 if someone else holds one of them.
-- @include base
for position = 3, #ARGV do
  local key = base .. 'lock:' .. ARGV[position]
  local holder = redis.call('GET', key)
  if holder and holder ~= ARGV[1] then
    capLifetime(key, tonumber(ARGV[2]))
    return 0
  end
end
carryOnWhenFull()
for position = 3, #ARGV do
  redis.call('SET', base .. 'lock:' .. ARGV[position], ARGV[1], 'PX', ARGV[2])
end
return 1
