-- Closes an attention item at an operator's word.
-- Input:  id; who; a note ('' for none).
-- Output: 'ok', 'not-found' or 'closed'.
-- @include base record attention
local id = ARGV[1]
local item = loadItem(id)
if not item then return 'not-found' end
if item.state ~= 'open' then return 'closed' end

carryOnWhenFull()
closeItem(id, item, 'dismissed')
redis.call('HSET', itemKey(id), 'dismissedBy', ARGV[2], 'note', ARGV[3])
return 'ok'
