-- Gives up a queued, failed or rejected message.
-- Input:  id; the history entry's detail.
-- Output: { 'ok' }, { 'not-found' }, { 'wrong-state', state } or { 'in-progress', state }.
-- @include base record line
local SKIPPABLE = { queued = true, failed = true, rejected = true }

local id, detail = ARGV[1], ARGV[2]
local record = load(id)
if not record then return { 'not-found' } end
if not SKIPPABLE[record.state] then return { 'wrong-state', record.state } end
if isInProgress(record) then return { 'in-progress', record.state } end

carryOnWhenFull()
if record.state == 'queued' then
  leaveLine(id, record)
  wakeWorkers(record.lane)
end
stopAwaiting(id, record)
remember(record, 'skipped', detail)
setState(id, record, 'skipped')
save(id, record)
return { 'ok' }
