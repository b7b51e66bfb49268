-- Removes messages that finished long enough ago, with all that points to them.
-- Input:  the retention in milliseconds; the most to remove.
-- Output: how many were removed.
-- @include base record line
local ids = redis.call('ZRANGEBYSCORE', base .. 'finished', '-inf', now - ARGV[1], 'LIMIT', 0, ARGV[2])
if #ids == 0 then return 0 end

carryOnWhenFull()
local newest = tonumber(redis.call('HGET', base .. 'meta', 'expiredThrough')) or 0
for _, id in ipairs(ids) do
  local record = load(id)
  redis.call('ZREM', base .. 'finished', id)
  if record then
    leaveGroup(id, record)
    stopAwaiting(id, record)
    removeEntries(base .. 'terms', record.terms .. (record.orderTerms or ''), id)
    if record.print and redis.call('HGET', base .. 'prints', record.print) == id then
      redis.call('HDEL', base .. 'prints', record.print)
    end
  end
  redis.call('DEL', base .. 'm:' .. id, base .. 'b:' .. id, base .. 'r:' .. id)
  newest = math.max(newest, numberOf(id))
end
redis.call('HSET', base .. 'meta', 'expiredThrough', newest)
return #ids
