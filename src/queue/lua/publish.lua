-- Publishes to a channel, if the user may.
-- Input:  the channel, without the prefix.
-- Output: nothing.
-- @include base
publish(base .. ARGV[1])
