-- Tells whether a worker still holds a message.
-- Input:  id; the worker's token.
-- Output: 1 or 0.
-- @include base record line
local record = load(ARGV[1])
return (record and record.holder == ARGV[2] and isInProgress(record)) and 1 or 0
