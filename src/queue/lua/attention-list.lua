-- Finds one page of open attention items, newest first. It walks the first term's entries.
-- Input:  terms (joined digests); the place to go on below ('' to start); the size of the page.
-- Output: { the last place of the page ('' if there are no more), each item... }.
-- @include base record attention
local terms, size = digestsIn(ARGV[1]), tonumber(ARGV[3])

local function matches(place)
  for position = 2, #terms do
    if not redis.call('ZSCORE', OPEN, terms[position] .. place) then return false end
  end
  return true
end

local result, lastPlace = { '' }, nil
local below = terms[1] .. (ARGV[2] ~= '' and ARGV[2] or '~')
repeat
  local members = redis.call('ZREVRANGEBYLEX', OPEN, '(' .. below, '(' .. terms[1], 'LIMIT', 0, size + 1)
  for _, member in ipairs(members) do
    local place = string.sub(member, DIGEST_LENGTH + 1)
    if matches(place) then
      if #result > size then
        result[1] = lastPlace
        return result
      end
      result[#result + 1] = itemReply(string.sub(place, -ITEM_ID_LENGTH))
      lastPlace = place
    end
    below = member
  end
until #members <= size
return result
