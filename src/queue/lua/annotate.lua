-- Adds what became known later to a message, in any state.
-- Input:  id; JSON { ack, detail, orders }.
-- Output: 1, or 0 if there is no such message.
-- @include base record
local id, change = ARGV[1], cjson.decode(ARGV[2])
local record = load(id)
if not record then return 0 end

carryOnWhenFull()
record.ack = change.ack or record.ack
if change.detail then remember(record, 'note', change.detail) end
addOrders(id, record, change.orders)
save(id, record)
return 1
