-- Records a message's outcome, releases those behind it and wakes those that awaited it.
-- Input:  id; the worker's token; JSON { state, code, detail, warnings, orders, awaits, provides };
--         the result ('' for none).
-- Output: the message's new state, or nothing if the worker was fenced off.
-- @include base record line health
local RECENT_KEYS_KEPT = 10000

local id, token, outcome, result = ARGV[1], ARGV[2], cjson.decode(ARGV[3]), ARGV[4]
local record = load(id)
if not record then return nil end
if record.holder ~= token then return answerToFormerHolder(record, token) end

local lane = record.lane
local healthKey, recent = laneKey(lane, 'health'), laneKey(lane, 'recent')

-- The woken go directly behind this message, in their first order. Their sequences lie between
-- its own and the next message's, so that no later message looks older than they do.
local function wakeAwaiting(keys)
  local ids, seen = {}, {}
  for _, key in ipairs(digestsIn(keys)) do
    redis.call('ZADD', recent, now, key)
    local members = redis.call('ZRANGEBYLEX', laneKey(lane, 'awaiting'), '[' .. key, '(' .. key .. '~')
    for _, member in ipairs(members) do
      local wokenId = string.sub(member, -ID_LENGTH)
      if not seen[wokenId] then ids[#ids + 1] = wokenId end
      seen[wokenId] = true
    end
  end
  redis.call('ZREMRANGEBYRANK', recent, 0, -RECENT_KEYS_KEPT - 1)
  table.sort(ids, function(a, b) return numberOf(a) < numberOf(b) end)

  local sequence = numberOf(record.sequence or id)
  for rank, wokenId in ipairs(ids) do
    local woken = load(wokenId)
    stopAwaiting(wokenId, woken)
    if numberOf(woken.sequence or wokenId) <= sequence + rank then
      woken.sequence = hex(sequence + rank)
      woken.place = (record.place or id) .. wokenId
    end
    woken.retried = nil
    remember(woken, 'woken', cjson.encode({ note = id }))
    setState(wokenId, woken, 'queued')
    joinLine(wokenId, woken)
    save(wokenId, woken)
  end
end

-- Nothing with one of the message's own keys can have run beside it. Under any other key,
-- what it awaits may have been delivered just after its handler looked.
local function missedItsWakeUp()
  local own = {}
  for _, key in ipairs(digestsIn(record.keys)) do own[key] = true end
  for _, key in ipairs(digestsIn(outcome.awaits)) do
    local deliveredAt = not own[key] and tonumber(redis.call('ZSCORE', recent, key))
    if deliveredAt and deliveredAt >= record.claimedAt then return true end
  end
  return false
end

-- As new as it can be while every message behind it stays newer.
local function freshSequence()
  local fresh = nowMicros
  for _, key in ipairs(digestsIn(record.keys)) do
    local from, to = '(' .. key .. (record.place or id), '(' .. key .. '~'
    local behind = redis.call('ZRANGEBYLEX', laneKey(lane, 'line'), from, to, 'LIMIT', 0, 1)[1]
    if behind then fresh = math.min(fresh, numberOf(string.sub(behind, DIGEST_LENGTH + 1)) - 1) end
  end
  return math.max(fresh, numberOf(record.sequence or id))
end

local function notePeerAnswered()
  local hadStrikes = redis.call('HEXISTS', healthKey, 'strikes') == 1
  redis.call('HDEL', healthKey, 'strikes', 'closedUntil', 'firstFailure', 'failingSince')
  if hadStrikes then readyDelayed(lane, '+inf') end
end

carryOnWhenFull()
record.crashes = nil
record.lastHolder = token
record.warnings = outcome.warnings
addOrders(id, record, outcome.orders)
if result ~= '' then redis.call('SET', base .. 'r:' .. id, result) end
remember(record, outcome.state, outcome.detail)

if missedItsWakeUp() then
  remember(record, 'woken')
  record.sequence = hex(freshSequence())
  record.holder = nil
  redis.call('HDEL', laneKey(lane, 'dispatched'), id)
  makeReady(id, record)
  save(id, record)
  return 'queued'
end

if outcome.state == 'delivered' then
  wakeAwaiting((record.keys or '') .. (outcome.provides or ''))
  redis.call('HINCRBY', healthKey, 'successes', 1)
  redis.call('HSET', healthKey, 'lastSuccessAt', now)
end
if outcome.state == 'delivered' or outcome.state == 'failed' then
  notePeerAnswered()
  countTraffic(outcome.state, 1)
end

record.awaits = outcome.awaits
addEntries(laneKey(lane, 'awaiting'), record.awaits, id)
leaveLine(id, record)
setState(id, record, outcome.state, outcome.code)
save(id, record)
return outcome.state
