-- Reads the bytes of messages, until it has as many as one call may take.
-- Input:  that number of bytes; the most to read of one message; ids.
-- Output: { how many ids it looked at, then for each that exists: its id, its source, where its bytes
--         start and end in its body, and the first of them }.
-- @include base
local room, longest = tonumber(ARGV[1]), tonumber(ARGV[2])

local result = { 0 }
for position = 3, #ARGV do
  if room <= 0 then break end
  result[1] = result[1] + 1
  local id = ARGV[position]
  local text = redis.call('GET', base .. 'm:' .. id)
  if text then
    local record, body = cjson.decode(text), base .. 'b:' .. id
    local bytes = redis.call('GETRANGE', body, record.split, record.split + longest - 1)
    room = room - #bytes
    result[#result + 1] = { id, record.source, record.split, redis.call('STRLEN', body), bytes }
  end
end
return result
