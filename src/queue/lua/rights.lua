-- Tells which commands this user may not run on the gateway's keys. Redis 6 cannot tell.
-- Input:  calls, each as words, with % for a key.
-- Output: the names of the commands that are denied.
local denied = {}
for _, call in ipairs(redis.acl_check_cmd and ARGV or {}) do
  local words = {}
  for word in string.gmatch(call, '%S+') do
    words[#words + 1] = word == '%' and KEYS[1] .. 'meta' or word
  end
  local isKnown, isAllowed = pcall(redis.acl_check_cmd, unpack(words))
  if not (isKnown and isAllowed) then denied[#denied + 1] = words[1] end
end
return denied
