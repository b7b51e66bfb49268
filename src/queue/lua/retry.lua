-- Queues a finished message again, at the place that it had.
-- Input:  id; JSON { detail, amendments, keys, terms, stat }, of which the last three replace the
--         message's own if given.
-- Output: { 'ok' }, { 'not-found' } or { 'wrong-state', state }.
-- @include base record line
local id, change = ARGV[1], cjson.decode(ARGV[2])
local record = load(id)
if not record then return { 'not-found' } end
if record.state == 'queued' then return { 'wrong-state', record.state } end

carryOnWhenFull()
stopAwaiting(id, record)
if change.terms then
  removeEntries(base .. 'terms', record.terms, id)
  addEntries(base .. 'terms', change.terms, id)
  record.terms = change.terms
end
record.keys = change.keys or record.keys
record.amendments = change.amendments or record.amendments
if change.stat ~= nil then record.stat = change.stat end
record.retried = true
record.refused = nil
remember(record, 'retried', change.detail)
setState(id, record, 'queued')
if joinLine(id, record) then wakeWorkers(record.lane) end
save(id, record)
return { 'ok' }
