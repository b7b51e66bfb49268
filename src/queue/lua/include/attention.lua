-- An attention item is the hash attention:item:ID. Beside what attention/item.ts reads, it has:
--   place     the microsecond at which it was opened, in hex, and then its id
--   terms     the digests that it is found by while it is open; orderTerm is its order's
--   subject   the digest of its kind and order, which it is found by for as long as it is kept
--   messages  the ids of the newest messages that raised it, joined
local OPEN = base .. 'attention:open'
local CLOSED = base .. 'attention:closed'
local SUBJECTS = base .. 'attention:subjects'
local ITEM_ID_LENGTH = 20

local function itemKey(id)
  return base .. 'attention:item:' .. id
end

local function loadItem(id)
  local fields = redis.call('HGETALL', itemKey(id))
  if #fields == 0 then return nil end
  local item = {}
  for position = 1, #fields, 2 do item[fields[position]] = fields[position + 1] end
  return item
end

-- The id, and then each field's name and value.
local function itemReply(id)
  return { id, unpack(redis.call('HGETALL', itemKey(id))) }
end

local function termsOf(item)
  return item.terms .. (item.orderTerm or '')
end

local function closeItem(id, item, state)
  removeEntries(OPEN, termsOf(item), item.place)
  redis.call('HSET', itemKey(id), 'state', state, 'closedAt', now)
  redis.call('ZADD', CLOSED, now, id)
end
