-- A message's record, and the indexes that follow it. store/record.ts describes its fields.
local DIGEST_LENGTH = 11
local ID_LENGTH = 14
local HISTORY_LIMIT = 30
local TRAFFIC_KEPT_SECONDS = 25 * 3600

local function hex(number)
  return string.format('%013x', number)
end

-- The number that an id or a place in line starts with.
local function numberOf(text)
  return tonumber(string.sub(text, 1, 13), 16)
end

local function digestsIn(joined)
  local digests = {}
  for start = 1, #(joined or ''), DIGEST_LENGTH do
    digests[#digests + 1] = string.sub(joined, start, start + DIGEST_LENGTH - 1)
  end
  return digests
end

local function load(id)
  touched[id] = true
  local text = redis.call('GET', base .. 'm:' .. id)
  return text and cjson.decode(text)
end

local function save(id, record)
  redis.call('SET', base .. 'm:' .. id, cjson.encode(record))
end

-- Adds the id under each digest of an index whose members are a digest and an id.
local function addEntries(index, joinedDigests, id)
  local arguments = {}
  for _, digest in ipairs(digestsIn(joinedDigests)) do
    arguments[#arguments + 1] = '0'
    arguments[#arguments + 1] = digest .. id
    -- Lua can pass only so many arguments at once.
    if #arguments == 1000 then
      redis.call('ZADD', index, unpack(arguments))
      arguments = {}
    end
  end
  if #arguments > 0 then redis.call('ZADD', index, unpack(arguments)) end
end

local function removeEntries(index, joinedDigests, id)
  for _, digest in ipairs(digestsIn(joinedDigests)) do
    redis.call('ZREM', index, digest .. id)
  end
end

local function groupOf(record)
  return record.state .. '|' .. (record.code or '') .. '|' .. record.source
end

local function joinGroup(id, record)
  local group = groupOf(record)
  redis.call('ZADD', base .. 'group:' .. group, '0', id)
  redis.call('SADD', base .. 'groups', group)
  if record.state ~= 'queued' and record.state ~= 'failed' then
    redis.call('ZADD', base .. 'finished', now, id)
  end
end

local function leaveGroupNamed(id, group)
  redis.call('ZREM', base .. 'group:' .. group, id)
  if redis.call('EXISTS', base .. 'group:' .. group) == 0 then
    redis.call('SREM', base .. 'groups', group)
  end
end

local function leaveGroup(id, record)
  leaveGroupNamed(id, groupOf(record))
  redis.call('ZREM', base .. 'finished', id)
end

local function setState(id, record, state, code)
  leaveGroup(id, record)
  record.state = state
  record.code = code
  record.finishedAt = state ~= 'queued' and now or nil
  record.tries = nil
  record.crashes = nil
  record.passedOver = nil
  record.successesSeen = nil
  joinGroup(id, record)
  if state ~= 'queued' then publish(base .. 'outcome:' .. id) end
end

local function remember(record, event, detail, code)
  local history = record.history or {}
  local last = history[#history]
  if code and last and last.event == event and last.code == code then
    last.count = (last.count or 1) + 1
    last.lastAt = now
    last.detail = detail
  else
    history[#history + 1] = { at = now, event = event, detail = detail, code = code }
    -- The first entry stays: it tells how the trouble began.
    if #history > HISTORY_LIMIT then table.remove(history, 2) end
  end
  record.history = history
end

-- Takes pairs of a digest and a reference (as JSON), and indexes those that are new.
local function addOrders(id, record, orders)
  for position = 1, #orders, 2 do
    local digest = orders[position]
    if redis.call('ZADD', base .. 'terms', '0', digest .. id) == 1 then
      record.orderTerms = (record.orderTerms or '') .. digest
      record.orders = record.orders or {}
      table.insert(record.orders, orders[position + 1])
    end
  end
end

local function countTraffic(what, count)
  local minute = math.floor(now / 60000)
  local key = base .. 'traffic:' .. math.floor(minute / 60)
  if redis.call('HINCRBY', key, minute .. '|' .. what, count) == count then
    redis.call('EXPIRE', key, TRAFFIC_KEPT_SECONDS)
  end
end
