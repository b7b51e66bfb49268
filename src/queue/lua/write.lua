-- Runs one write command on each of several keys, also when Redis is full.
-- Input:  the command; how many arguments follow each key; then each key (without the prefix)
--         and its arguments.
-- Output: nothing.
-- @include base
local command, count = ARGV[1], tonumber(ARGV[2])
carryOnWhenFull()
for position = 3, #ARGV, count + 1 do
  redis.call(command, base .. ARGV[position], unpack(ARGV, position + 1, position + count))
end
