-- Reads messages without their content.
-- Input:  ids.
-- Output: { id, record, description } for each that exists.
-- @include base summary
local found = {}
for _, id in ipairs(ARGV) do found[#found + 1] = summaryOf(id) end
return found
