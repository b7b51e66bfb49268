-- Closes the attention items whose cause is gone.
-- Input:  pairs of a subject's digest and a cause ('' for any).
-- Output: how many of them were open.
-- @include base record attention
local closed = 0
for position = 1, #ARGV, 2 do
  local subject, cause = ARGV[position], ARGV[position + 1]
  for _, member in ipairs(redis.call('ZRANGEBYLEX', SUBJECTS, '(' .. subject, '(' .. subject .. '~')) do
    local id = string.sub(member, -ITEM_ID_LENGTH)
    local item = loadItem(id)
    -- A dismissed item becomes resolved too, so that it opens again if its cause comes back.
    if item and item.state ~= 'resolved' and (cause == '' or cause == item.cause) then
      carryOnWhenFull()
      closeItem(id, item, 'resolved')
      if item.state == 'open' then closed = closed + 1 end
    end
  end
end
return closed
