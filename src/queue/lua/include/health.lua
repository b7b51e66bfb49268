-- A lane's health. After two different messages fail with no success between them, the lane has
-- `strikes`: it is closed until `closedUntil`, and then lets one message through as a probe.
local function readHealth(lane)
  local fields = redis.call('HGETALL', laneKey(lane, 'health'))
  local health = { successes = 0, strikes = 0, closedUntil = 0, quietUntil = 0 }
  for position = 1, #fields, 2 do
    local name, value = fields[position], fields[position + 1]
    health[name] = health[name] and tonumber(value) or value
  end
  health.opensAt = math.max(health.closedUntil, health.quietUntil)
  return health
end

-- Readies the messages whose backoff ends by the given time.
local function readyDelayed(lane, dueBy)
  local delayed = laneKey(lane, 'delayed')
  for _, id in ipairs(redis.call('ZRANGEBYSCORE', delayed, '-inf', dueBy, 'LIMIT', 0, 5000)) do
    redis.call('ZREM', delayed, id)
    local record = load(id)
    if record then makeReady(id, record) end
  end
end
