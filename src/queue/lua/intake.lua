-- Stores messages, in the order given.
-- Input:  the format version; then for each message its record, its body, the number of its
--         state changes, and those.
-- Output: for each message: its new id; or 0 if a state value was not as expected; or, for a
--         resend, { id, record, description } of the message that it repeats.
-- @include base record line state

-- Leaves room between two messages' sequences for those that the first one wakes.
local SEQUENCE_STEP = 32
local CHECK_LETTERS = 'ghijklmnopqrstuvw'

local sequence = tonumber(redis.call('HGET', base .. 'meta', 'sequence'))
local traffic = {}
local lanesToWake = {}

local function nextId()
  if not sequence then
    redis.call('HSET', base .. 'meta', 'format', ARGV[1], 'first', nowMicros)
    sequence = 0
  end
  sequence = math.max(nowMicros, sequence + SEQUENCE_STEP)
  local check = math.fmod(sequence, #CHECK_LETTERS) + 1
  return hex(sequence) .. string.sub(CHECK_LETTERS, check, check)
end

local function count(what)
  traffic[what] = (traffic[what] or 0) + 1
end

local function answerResend(id, record)
  record.resends = (record.resends or 0) + 1
  save(id, record)
  local description = redis.call('GETRANGE', base .. 'b:' .. id, 0, record.split - 1)
  return { id, cjson.encode(record), description }
end

local function linkOriginal(id, originalId)
  local original = load(originalId)
  if not original then return end
  original.resubmittedAs = id
  remember(original, 'resubmitted')
  save(originalId, original)
end

local function store(text, body, firstChange, changeCount)
  local record = cjson.decode(text)
  local earlierId = record.print and redis.call('HGET', base .. 'prints', record.print)
  local earlier = earlierId and load(earlierId)
  if earlier then
    local nowAcceptable = earlier.refused and not record.refused
    if not nowAcceptable then return answerResend(earlierId, earlier) end
    record.originalId = record.originalId or earlierId
    text = cjson.encode(record)
  end
  if not stateIsAsExpected(firstChange, changeCount) then return 0 end

  -- The first write is one that a full Redis refuses, so nothing is stored by halves.
  local id = nextId()
  touched[id] = true
  redis.call('MSET', base .. 'm:' .. id, text, base .. 'b:' .. id, body)
  if record.print then redis.call('HSET', base .. 'prints', record.print, id) end
  joinGroup(id, record)
  addEntries(base .. 'terms', record.terms .. (record.orderTerms or ''), id)
  changeState(firstChange, changeCount)
  if record.originalId then linkOriginal(id, record.originalId) end

  count(string.match(record.source, '^%a+'))
  if record.state ~= 'queued' then
    count(record.state)
  elseif joinLine(id, record) then
    lanesToWake[record.lane] = true
  end
  return id
end

local results = {}
local position = 2
while position <= #ARGV do
  local changeCount = tonumber(ARGV[position + 2])
  results[#results + 1] = store(ARGV[position], ARGV[position + 1], position + 3, changeCount)
  position = position + 3 + changeCount * 3
end

if next(traffic) then redis.call('HSET', base .. 'meta', 'sequence', sequence) end
for what, number in pairs(traffic) do countTraffic(what, number) end
for lane in pairs(lanesToWake) do
  -- Behind a backlog, workers come back by themselves as they finish.
  if redis.call('ZCARD', laneKey(lane, 'ready')) <= #results then wakeWorkers(lane) end
end
return results
