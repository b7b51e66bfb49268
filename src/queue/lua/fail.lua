-- Fails a delivered message, whose receiver has refused it after all.
-- Input:  id; the error's code; the history entry's detail.
-- Output: { 'ok' }, { 'not-found' } or { 'wrong-state', state }.
-- @include base record
local id, code, detail = ARGV[1], ARGV[2], ARGV[3]
local record = load(id)
if not record then return { 'not-found' } end
if record.state ~= 'delivered' then return { 'wrong-state', record.state } end

carryOnWhenFull()
remember(record, 'failed', detail)
setState(id, record, 'failed', code)
countTraffic('failed', 1)
save(id, record)
return { 'ok' }
