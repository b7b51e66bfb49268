-- Records a process's heartbeat if one is given, and lists the live processes.
-- Input:  nothing; or the process's id, how many milliseconds it counts as alive, and its JSON.
-- Output: { id, time of its last heartbeat, its JSON } for each.
-- @include base
local key = base .. 'processes'
carryOnWhenFull()
if ARGV[1] then
  noteTime()
  redis.call('HSET', key, ARGV[1], cjson.encode({ at = now, ends = now + ARGV[2], info = ARGV[3] }))
end

local live = {}
local fields = redis.call('HGETALL', key)
for position = 1, #fields, 2 do
  local id, beat = fields[position], cjson.decode(fields[position + 1])
  if beat.ends > now then
    live[#live + 1] = { id, beat.at, beat.info }
  else
    redis.call('HDEL', key, id)
  end
end
return live
