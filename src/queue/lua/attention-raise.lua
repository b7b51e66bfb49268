-- Opens attention items, and brings those that are open up to date.
-- Input:  the format version; then each item, as JSON.
-- Output: each item that this call opened.
-- @include base record attention
local MESSAGES_KEPT = 200
local CONTENT = { 'kind', 'cause', 'text', 'numbers', 'order', 'messageId', 'subject', 'terms', 'orderTerm' }

local function opensAgain(item, given, isNewMessage)
  if item.state == 'dismissed' then return isNewMessage and not given.once end
  return isNewMessage or not given.messageId
end

local function open(id)
  local last = tonumber(redis.call('HGET', base .. 'meta', 'attentionSequence')) or 0
  local sequence = math.max(nowMicros, last + 1)
  redis.call('HSET', base .. 'meta', 'attentionSequence', sequence)
  redis.call('HSET', itemKey(id), 'state', 'open', 'raisedAt', now, 'place', hex(sequence) .. id)
  redis.call('HDEL', itemKey(id), 'closedAt', 'dismissedBy', 'note')
  redis.call('ZREM', CLOSED, id)
end

-- What is not given stays, so a later call can add the order's reference and none removes it.
local function writeContent(id, given)
  for _, name in ipairs(CONTENT) do
    if given[name] then redis.call('HSET', itemKey(id), name, given[name]) end
  end
  local item = loadItem(id)
  addEntries(OPEN, termsOf(item), item.place)
  addEntries(SUBJECTS, item.subject, id)
end

-- True if it opened the item.
local function raise(given)
  local id = given.id
  local item = loadItem(id)
  local messages = item and item.messages or ''
  local isNewMessage = given.messageId and not string.find(messages, given.messageId, 1, true)
  if isNewMessage then
    local kept = string.sub(messages .. given.messageId, -MESSAGES_KEPT * ID_LENGTH)
    redis.call('HSET', itemKey(id), 'messages', kept)
  end

  if item and item.state == 'open' then
    removeEntries(OPEN, termsOf(item), item.place)
    writeContent(id, given)
    return false
  end
  if item and not opensAgain(item, given, isNewMessage) then
    -- The cause is still there, so retention starts anew: a forgotten item would open again.
    redis.call('ZADD', CLOSED, now, id)
    return false
  end
  open(id)
  writeContent(id, given)
  return true
end

carryOnWhenFull()
redis.call('HSETNX', base .. 'meta', 'format', ARGV[1])
local opened = {}
for position = 2, #ARGV do
  local given = cjson.decode(ARGV[position])
  if raise(given) then opened[#opened + 1] = itemReply(given.id) end
end
return opened
