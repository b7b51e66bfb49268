-- A message without its content: { id, record, description }, or nothing if there is none.
local function summaryOf(id)
  local text = redis.call('GET', base .. 'm:' .. id)
  if not text then return nil end
  return { id, text, redis.call('GETRANGE', base .. 'b:' .. id, 0, cjson.decode(text).split - 1) }
end
