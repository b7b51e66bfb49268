-- Brings the indexes of torn messages in line with their records; see include/frame.lua.
-- Input:  nothing.
-- Output: how many messages it looked at.
-- @include base record line
local ids = redis.call('SRANDMEMBER', base .. 'torn', 100)
if #ids == 0 then return 0 end

local function mend(id, record)
  local own = groupOf(record)
  local isListed = redis.call('ZSCORE', base .. 'finished', id)
  for _, group in ipairs(redis.call('SMEMBERS', base .. 'groups')) do
    if group ~= own then leaveGroupNamed(id, group) end
  end
  local isKept = record.state == 'queued' or record.state == 'failed'
  if isKept then redis.call('ZREM', base .. 'finished', id) end
  if isKept or not isListed then joinGroup(id, record) end
  addEntries(base .. 'terms', record.terms .. (record.orderTerms or ''), id)
  addEntries(laneKey(record.lane, 'awaiting'), record.awaits, id)
  if record.state ~= 'queued' then return leaveLine(id, record) end
  addEntries(laneKey(record.lane, 'line'), record.keys, record.place or id)
  readyIfFirst(record.lane, id)
end

carryOnWhenFull()
for _, id in ipairs(ids) do
  local record = load(id)
  if record then mend(id, record) end
  redis.call('SREM', base .. 'torn', id)
end
return #ids
