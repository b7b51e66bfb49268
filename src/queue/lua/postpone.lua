-- Records an attempt that is to be made again, and backs the message and perhaps its lane off.
-- Input:  id; the worker's token; JSON { kind, code, detail, retryAfter, minDelay, maxDelay,
--         suspectLimit }.
-- Output: 'queued'; 'failed' for a suspect that is given up; nothing if the worker was fenced off.
-- @include base record line health
local LONGEST_TURN_DELAY = 2000

local id, token, attempt = ARGV[1], ARGV[2], cjson.decode(ARGV[3])
local record = load(id)
if not record then return nil end
if record.holder ~= token then return answerToFormerHolder(record, token) end

local lane = record.lane
local healthKey = laneKey(lane, 'health')
local health = readHealth(lane)

local function backoff(failures)
  return math.floor(math.min(attempt.minDelay * 2 ^ (failures - 1), attempt.maxDelay))
end

local function noteLaneFailure()
  local isSecondMessage = health.firstFailure and health.firstFailure ~= id
  -- A message that failed while others passed says nothing about the peer.
  local tellsOfPeer = health.strikes > 0 or not record.passedOver
  if not tellsOfPeer then return end

  redis.call('HSETNX', healthKey, 'firstFailure', id)
  if attempt.kind == 'outage' or isSecondMessage then
    redis.call('HSETNX', healthKey, 'failingSince', now)
  end
  -- Attempts that were under way together are one strike.
  if (health.strikes > 0 or isSecondMessage) and record.claimedAt >= health.closedUntil then
    local strikes = health.strikes + 1
    redis.call('HSET', healthKey, 'strikes', strikes, 'closedUntil', now + backoff(strikes))
  end
end

local function delay(milliseconds)
  record.holder = nil
  record.lock = nil
  redis.call('HDEL', laneKey(lane, 'dispatched'), id)
  redis.call('ZADD', laneKey(lane, 'delayed'), now + milliseconds, id)
  save(id, record)
  return 'queued'
end

carryOnWhenFull()
record.crashes = nil
record.lastHolder = token

-- It gives up the front of its lines, as what it waits for may be waiting there behind it.
if attempt.kind == 'turn' then
  removeEntries(laneKey(lane, 'line'), record.keys, FRONT .. id)
  readyFirsts(record)
  record.tries = record.tries or 0
  remember(record, 'attempt-failed', attempt.detail, attempt.code)
  return delay(math.min(20 * 2 ^ math.min(record.attempts, 10), LONGEST_TURN_DELAY))
end

redis.call('HSET', healthKey, 'lastErrorAt', now, 'lastErrorCode', attempt.code,
  'lastErrorKind', attempt.kind)

local othersPassed = record.successesSeen and health.successes > record.successesSeen
if othersPassed and health.strikes == 0 then
  record.passedOver = (record.passedOver or 0) + (attempt.kind == 'suspect' and 1 or 0)
  if record.passedOver >= attempt.suspectLimit then
    remember(record, 'failed', attempt.detail)
    leaveLine(id, record)
    setState(id, record, 'failed', attempt.code)
    countTraffic('failed', 1)
    save(id, record)
    return 'failed'
  end
end

noteLaneFailure()
if attempt.retryAfter > 0 then
  redis.call('HSET', healthKey, 'quietUntil', math.max(health.quietUntil, now + attempt.retryAfter))
end

remember(record, 'attempt-failed', attempt.detail, attempt.code)
record.tries = (record.tries or 0) + 1
record.successesSeen = health.successes
return delay(math.max(backoff(record.tries), attempt.retryAfter))
