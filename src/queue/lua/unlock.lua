-- Gives up those of the names that the holder still has.
-- Input:  the holder's token; the names.
-- Output: nothing.
-- @include base
for position = 2, #ARGV do
  local key = base .. 'lock:' .. ARGV[position]
  if redis.call('GET', key) == ARGV[1] then redis.call('DEL', key) end
end
