-- Counts a crash against a message that is about to run alone. Its outcome takes that back, and so
-- does a worker that gives the message up in good order.
-- Input:  id; the worker's token; how many crashes the message is to have.
-- Output: nothing.
-- @include base record
local id, token = ARGV[1], ARGV[2]
local record = load(id)
if not record or record.holder ~= token then return nil end

carryOnWhenFull()
record.crashes = tonumber(ARGV[3])
save(id, record)
