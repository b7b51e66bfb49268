-- Reads messages without their content.
-- Input:  ids.
-- Output: { id, record, description } for each that exists.
-- @include base
local found = {}
for _, id in ipairs(ARGV) do
  local text = redis.call('GET', base .. 'm:' .. id)
  if text then
    local description = redis.call('GETRANGE', base .. 'b:' .. id, 0, cjson.decode(text).split - 1)
    found[#found + 1] = { id, text, description }
  end
end
return found
