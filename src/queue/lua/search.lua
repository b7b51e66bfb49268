-- Finds one page of messages. It walks whichever is shorter, the rarest term's entries or the
-- wanted groups, and checks the other conditions on each message that it meets.
-- Input:  JSON { states, code, direction, channel (each left out: any), terms (joined digests),
--         after, before, oldestFirst, limit, idsOnly }; `after` and `before` are exclusive bounds on the id.
-- Output: { the last id looked at ('' if there are no more), each match's summary or id... }.
-- @include base record summary
local SCAN_LIMIT = 1000

local query = cjson.decode(ARGV[1])
local terms = digestsIn(query.terms)

local function isWanted(group)
  local state, code, direction, channel = string.match(group, '^(.-)|(.-)|(.-)|(.*)$')
  local hasState = not query.states
  for _, wanted in ipairs(query.states or {}) do hasState = hasState or wanted == state end
  return hasState
    and (query.code or code) == code
    and (query.direction or direction) == direction
    and (query.channel or channel) == channel
end

-- Groups come and go as messages move, so they are picked in the same step that reads them.
local wantedGroups, excludesGroups = {}, false
for _, group in ipairs(redis.call('SMEMBERS', base .. 'groups')) do
  if isWanted(group) then wantedGroups[group] = true else excludesGroups = true end
end

-- A source is a sorted set, and what its members have before the id.
local function bounds(source)
  return '(' .. source.prefix .. query.after, '(' .. source.prefix .. query.before
end

local function sizeOf(sources)
  local size = 0
  for _, source in ipairs(sources) do
    size = size + redis.call('ZLEXCOUNT', source.key, bounds(source))
  end
  return size
end

local function shortestSources()
  local best = {}
  for group in pairs(wantedGroups) do
    best[#best + 1] = { key = base .. 'group:' .. group, prefix = '' }
  end
  for _, term in ipairs(terms) do
    local sources = { { key = base .. 'terms', prefix = term } }
    if sizeOf(sources) <= sizeOf(best) then best = sources end
  end
  return best
end

local function firstIds(sources, count)
  local ids, order = {}, {}
  for _, source in ipairs(sources) do
    local low, high = bounds(source)
    local members = query.oldestFirst
        and redis.call('ZRANGEBYLEX', source.key, low, high, 'LIMIT', 0, count)
      or redis.call('ZREVRANGEBYLEX', source.key, high, low, 'LIMIT', 0, count)
    for _, member in ipairs(members) do
      local id = string.sub(member, -ID_LENGTH)
      ids[#ids + 1] = id
      order[id] = query.oldestFirst and numberOf(id) or -numberOf(id)
    end
  end
  table.sort(ids, function(a, b) return order[a] < order[b] end)
  return ids
end

local function matches(id)
  for _, term in ipairs(terms) do
    if not redis.call('ZSCORE', base .. 'terms', term .. id) then return false end
  end
  return #terms == 0 or not excludesGroups or wantedGroups[groupOf(load(id))]
end

local conditions = #terms + (excludesGroups and 1 or 0)
local toScan = conditions > 1 and SCAN_LIMIT or query.limit + 1
local ids = firstIds(shortestSources(), toScan + 1)

local result = { '' }
for position = 1, math.min(#ids, toScan) do
  if matches(ids[position]) then
    if #result > query.limit then
      result[1] = ids[position - 1]
      return result
    end
    result[#result + 1] = query.idsOnly and ids[position] or summaryOf(ids[position])
  end
end
if #ids > toScan then result[1] = ids[toScan] end
return result
