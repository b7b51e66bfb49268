-- Surrounds every script. Redis keeps the writes of a script that fails halfway, so the messages
-- that it had touched are noted as torn, for mend.lua.
local touched = {}
local isDone, answer = pcall(function()
-- @script
end)
if isDone then return answer end
for id in pairs(touched) do redis.pcall('SADD', KEYS[1] .. 'torn', id) end
return redis.error_reply(type(answer) == 'table' and answer.err or answer)
