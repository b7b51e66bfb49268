-- Finds one page of messages. It walks whichever is shorter, the rarest term's entries or the
-- wanted groups, and checks the other conditions on each message that it meets.
-- Input:  JSON { groups (left out: any), terms (joined digests), after, before, oldestFirst, limit },
--         where `after` and `before` are exclusive bounds on the id.
-- Output: { the last id looked at ('' if there are no more), the matching ids... }.
-- @include base record
local SCAN_LIMIT = 1000

local query = cjson.decode(ARGV[1])
local terms = digestsIn(query.terms)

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
  for _, group in ipairs(query.groups or redis.call('SMEMBERS', base .. 'groups')) do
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

local wantedGroups = {}
for _, group in ipairs(query.groups or {}) do wantedGroups[group] = true end

local function matches(id)
  for _, term in ipairs(terms) do
    if not redis.call('ZSCORE', base .. 'terms', term .. id) then return false end
  end
  return #terms == 0 or not query.groups or wantedGroups[groupOf(load(id))]
end

local conditions = #terms + (query.groups and 1 or 0)
local toScan = conditions > 1 and SCAN_LIMIT or query.limit + 1
local ids = firstIds(shortestSources(), toScan + 1)

local result = { '' }
for position = 1, math.min(#ids, toScan) do
  if matches(ids[position]) then
    if #result > query.limit then
      result[1] = ids[position - 1]
      return result
    end
    result[#result + 1] = ids[position]
  end
end
if #ids > toScan then result[1] = ids[toScan] end
return result
