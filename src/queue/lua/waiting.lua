-- Tells what a message is waiting for.
-- Input:  id.
-- Output: JSON of a `Waiting`, or nothing if it is not waiting.
-- @include base record line health
local id = ARGV[1]
local record = load(id)
if not record then return nil end
if record.awaits then return cjson.encode({ reason = 'awaited-message' }) end
if record.state ~= 'queued' then return nil end

local function explain()
  if isInProgress(record) then return { reason = 'in-progress' } end
  local earlier = predecessors(id, record)
  if #earlier > 0 then return { reason = 'earlier-messages', ids = earlier } end

  local health = readHealth(record.lane)
  if health.paused then return { reason = 'paused' } end
  if redis.call('ZCOUNT', laneKey(record.lane, 'workers'), now, '+inf') == 0 then
    return { reason = 'no-worker' }
  end
  if health.strikes > 0 or health.opensAt > now then
    return { reason = 'outage', at = math.max(health.opensAt, now), code = health.lastErrorCode }
  end
  local due = redis.call('ZSCORE', laneKey(record.lane, 'delayed'), id)
  if due then return { reason = 'retry', at = tonumber(due) } end
  return { reason = 'turn', ahead = redis.call('ZRANK', laneKey(record.lane, 'ready'), id) or 0 }
end

return cjson.encode(explain())
