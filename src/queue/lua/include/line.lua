-- The order of a lane. Its `line` has one member for each key of each queued message: the key's
-- digest, then the message's place. A message may run when it is first under all of its keys.
-- A place ends in the message's id, and is just that unless the message was woken.

-- Sorts before any place. A message that has begun stands here too, so that none is put before it.
local FRONT = '!'
local STAT_LEAD = 2 ^ 52
local LIFT_LIMIT = 1000

local function laneKey(lane, name)
  return base .. 'lane:' .. lane .. ':' .. name
end

local function wakeWorkers(lane)
  publish(laneKey(lane, 'wake'))
end

local function firstInLine(lane, key)
  local line = laneKey(lane, 'line')
  local member = redis.call('ZRANGEBYLEX', line, '[' .. key, '(' .. key .. '~', 'LIMIT', '0', '1')[1]
  return member and string.sub(member, -ID_LENGTH)
end

local function isFirst(id, record)
  for _, key in ipairs(digestsIn(record.keys)) do
    if firstInLine(record.lane, key) ~= id then return false end
  end
  return true
end

-- The message just before this one under each of its keys.
local function predecessors(id, record)
  local ids = {}
  local line = laneKey(record.lane, 'line')
  for _, key in ipairs(digestsIn(record.keys)) do
    if firstInLine(record.lane, key) ~= id then
      local own = '(' .. key .. (record.place or id)
      local member = redis.call('ZREVRANGEBYLEX', line, own, '[' .. key, 'LIMIT', '0', '1')[1]
      if member then ids[#ids + 1] = string.sub(member, -ID_LENGTH) end
    end
  end
  return ids
end

local function readyScore(id, record)
  return numberOf(record.place or id) - ((record.stat or record.lifted) and STAT_LEAD or 0)
end

local function makeReady(id, record)
  redis.call('ZADD', laneKey(record.lane, 'ready'), readyScore(id, record), id)
end

-- Gives a stat message's urgency to all that it waits for.
local function liftPredecessors(id, record)
  local pending = predecessors(id, record)
  for _ = 1, LIFT_LIMIT do
    local earlierId = table.remove(pending)
    if not earlierId then return end
    local earlier = load(earlierId)
    if earlier and not (earlier.stat or earlier.lifted) then
      earlier.lifted = true
      save(earlierId, earlier)
      local ready = laneKey(record.lane, 'ready')
      redis.call('ZADD', ready, 'XX', readyScore(earlierId, earlier), earlierId)
      for _, next in ipairs(predecessors(earlierId, earlier)) do pending[#pending + 1] = next end
    end
  end
end

-- Returns whether the message is ready at once.
local function joinLine(id, record)
  addEntries(laneKey(record.lane, 'line'), record.keys, record.place or id)
  if isFirst(id, record) then
    makeReady(id, record)
    return true
  end
  if record.stat then liftPredecessors(id, record) end
  return false
end

local function readyIfFirst(lane, id)
  if redis.call('HEXISTS', laneKey(lane, 'dispatched'), id) == 1 then return end
  if redis.call('ZSCORE', laneKey(lane, 'delayed'), id) then return end
  local record = load(id)
  if record and isFirst(id, record) then makeReady(id, record) end
end

-- Readies what is now first under each of a message's keys.
local function readyFirsts(record)
  local seen = {}
  for _, key in ipairs(digestsIn(record.keys)) do
    local nextId = firstInLine(record.lane, key)
    if nextId and not seen[nextId] then
      seen[nextId] = true
      readyIfFirst(record.lane, nextId)
    end
  end
end

-- Takes the message out of its lane and readies those that waited only for it.
local function leaveLine(id, record)
  local lane = record.lane
  removeEntries(laneKey(lane, 'line'), record.keys, record.place or id)
  removeEntries(laneKey(lane, 'line'), record.keys, FRONT .. id)
  redis.call('ZREM', laneKey(lane, 'ready'), id)
  redis.call('ZREM', laneKey(lane, 'delayed'), id)
  redis.call('HDEL', laneKey(lane, 'dispatched'), id)
  record.holder = nil
  record.lock = nil
  record.claimedAt = nil
  record.lifted = nil
  readyFirsts(record)
end

local function stopAwaiting(id, record)
  removeEntries(laneKey(record.lane, 'awaiting'), record.awaits, id)
  record.awaits = nil
end

local function isInProgress(record)
  return record.holder ~= nil and redis.call('GET', record.lock) == record.holder
end

-- A worker that did not hear the answer to its outcome asks again. Check the holder first: BullMQ
-- keeps a token from one job to the next, so the last holder may be the present one too.
local function answerToFormerHolder(record, token)
  return record.lastHolder == token and record.state or nil
end
