-- Removes attention items that closed long enough ago.
-- Input:  the retention in milliseconds; the most to look at.
-- Output: how many were looked at.
-- @include base record attention
local ids = redis.call('ZRANGEBYSCORE', CLOSED, '-inf', now - ARGV[1], 'LIMIT', 0, ARGV[2])
if #ids == 0 then return 0 end

-- A failed message never expires, and its retry would open a forgotten item again.
local function canBeRetried(item)
  local messages = item.messages or ''
  for start = 1, #messages, ID_LENGTH do
    local id = string.sub(messages, start, start + ID_LENGTH - 1)
    if redis.call('EXISTS', base .. 'm:' .. id) == 1 then return true end
  end
  return false
end

carryOnWhenFull()
for _, id in ipairs(ids) do
  local item = loadItem(id)
  if item and canBeRetried(item) then
    redis.call('ZADD', CLOSED, now + 1000, id)
  else
    if item then removeEntries(SUBJECTS, item.subject, id) end
    redis.call('ZREM', CLOSED, id)
    redis.call('DEL', itemKey(id))
  end
end
return #ids
