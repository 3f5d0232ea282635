-- Begins both scripts. ARGV[1] is the operation, one of `ops`. A script fails by its reply and not by an error, which
-- would fail a whole batch: it gives { 'ok', RESULT }, { 'refused', WORD }, { 'needs', KEYS } or { 'failed', MESSAGE }.

-- At its maxmemory, Redis refuses a script only if its first write adds data. So all but the making of a room begin
-- with a removal: running rooms go on, and new ones are refused.

local ops = {}

local function int(number) return string.format('%d', number) end
local function refuse(word) error({ reply = { 'refused', word } }) end

local function reply(work)
  local ok, result = pcall(work)
  if ok then return { 'ok', result } end
  return type(result) == 'table' and (result.reply or { 'failed', result.err }) or { 'failed', result }
end

