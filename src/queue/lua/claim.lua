-- Gives a dispatched message to the worker that holds its job's lock, and fences off any other.
-- Input:  lane; id; ticket; the key of the job's lock; the worker's token in that lock.
-- Output: { record, body, earlier result }, or nothing if the message is not to run now.
-- @include base record line health
local lane, id, ticket, lock, token = unpack(ARGV)
local dispatched = laneKey(lane, 'dispatched')
if redis.call('HGET', dispatched, id) ~= ticket then return nil end
if redis.call('GET', lock) ~= token then return nil end

carryOnWhenFull()
local record = load(id)
if not record or not isFirst(id, record) then
  -- A retried message took its old place, before this one, and will ready it again.
  redis.call('HDEL', dispatched, id)
  return nil
end

if record.holder and record.holder ~= token then
  remember(record, 'interrupted', nil, 'interrupted')
  record.holder = nil
  record.crashes = record.crashes or 0
end

local health = readHealth(lane)
if health.paused or health.opensAt > now then
  redis.call('HDEL', dispatched, id)
  makeReady(id, record)
  save(id, record)
  return nil
end

-- The same worker asks again when it did not hear the answer.
if not record.holder then record.attempts = (record.attempts or 0) + 1 end
record.holder = token
record.lock = lock
record.claimedAt = now
addEntries(laneKey(lane, 'line'), record.keys, FRONT .. id)
save(id, record)
return redis.call('MGET', base .. 'm:' .. id, base .. 'b:' .. id, base .. 'r:' .. id)
