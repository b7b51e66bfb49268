-- Changes state values, if all of them are as expected.
-- Input:  the changes.
-- Output: 1, or 0 if nothing was changed.
-- @include base state
if not stateIsAsExpected(1, #ARGV / 3) then return 0 end
carryOnWhenFull()
changeState(1, #ARGV / 3)
return 1
