-- What is stored of one room. Its keys begin with {CLUSTER:HASH}:, so Redis Cluster spreads rooms over its shards, and
-- end with the room's address. This alone decides who may write; cluster.lua only says who should.
--
--   KEYS[1]  room:ADDRESS             hash:
--              checkpoint, base       a checkpoint, and its number
--              number                 of the last commit
--              fence, open            of the lease that wrote last, and whether it may go on
--              top                    the highest fence ever
--              past                   "FENCE:NUMBER ..." for the last leases: how far each had come when it ended
--              first, forgotten       the first and the last of the leases that have dropped out of that
--              ended                  the fence that deleted the room. The hash then stays for a while.
--   KEYS[2]  commits:ADDRESS          list of those after the checkpoint
--   KEYS[3]  set-aside:FENCE:ADDRESS  a checkpoint and its commits

local ROOM, COMMITS, ASIDE = KEYS[1], KEYS[2], KEYS[3]
local fence = ARGV[2]
local call = redis.call

local ENDED_MS, MAX_PAST, SMALL, ALL = 900000, 16, 32768, 2 ^ 53

local fields = call('HMGET', ROOM, 'fence', 'open', 'number', 'base', 'top')
local writer, isOpen = fields[1], fields[2]
local number, base, top = tonumber(fields[3] or 0), tonumber(fields[4] or 0), tonumber(fields[5] or 0)

local function requireLease()
  if writer ~= fence or not isOpen then refuse('FENCED') end
end

local function stored()
  local checkpoint = call('HGET', ROOM, 'checkpoint')
  return checkpoint and checkpoint .. table.concat(call('LRANGE', COMMITS, 0, -1))
end

local function past() return call('HGET', ROOM, 'past') or '' end

local function endLease(reached)
  if writer then
    local leases = {}
    for lease in string.gmatch(past(), '%S+') do table.insert(leases, lease) end
    table.insert(leases, writer .. ':' .. int(reached))
    if #leases > MAX_PAST then
      local oldest = string.match(table.remove(leases, 1), '%d+')
      call('HSETNX', ROOM, 'first', oldest)
      call('HSET', ROOM, 'forgotten', oldest)
    end
    call('HSET', ROOM, 'past', table.concat(leases, ' '))
  end
end

local function clear()
  call('DEL', COMMITS)
  call('HDEL', ROOM, 'checkpoint', 'base', 'number', 'fence', 'open')
  number, base = 0, 0
end

local function keep()
  call('PERSIST', ROOM)
  call('PERSIST', COMMITS)
end

-- Says whether there was anything.
local function moveAside()
  local bytes = stored()
  if bytes then call('SET', ASIDE, bytes) end
  endLease(ALL)
  clear()
  return bytes and 1 or 0
end

-- Gives the room to a new lease. If a node of release 0.1.0 has run it since, under `oldFence`, that copy counts.
function ops.open(oldFence)
  if tonumber(fence) <= top then refuse('FENCED') end
  local setAside = 0
  if tonumber(oldFence) > top then setAside = moveAside() else endLease(number) end
  call('HSET', ROOM, 'fence', fence, 'top', fence, 'open', 1)
  keep()
  local bytes = stored()
  return { int(number), call('HGET', ROOM, 'ended') or '0', setAside, bytes and #bytes <= SMALL and bytes, bytes and #bytes or 0 }
end

-- What is too large to come with the answer to `open`, of which a node may get thousands at once.
function ops.read()
  requireLease()
  return stored()
end

-- A repeated one writes too, since WAIT waits only for what its own connection has written.
function ops.append(next, commit)
  requireLease()
  next = tonumber(next)
  if next > number + 1 then refuse('FENCED') end
  if next > number then call('RPUSH', COMMITS, commit) end
  call('HSET', ROOM, 'number', int(math.max(next, number)))
end

function ops.save(upTo, checkpoint)
  requireLease()
  upTo = tonumber(upTo)
  if upTo >= base then
    call('LTRIM', COMMITS, int(upTo - base), -1)
    call('HSET', ROOM, 'checkpoint', checkpoint, 'base', int(upTo))
  end
  call('HSET', ROOM, 'number', int(math.max(upTo, number)))
end

-- Whether Redis still has all that it has confirmed.
function ops.verify(confirmed)
  requireLease()
  if number < tonumber(confirmed) then refuse('FENCED') end
end

-- Until the next lease.
function ops.expire(afterMs)
  if writer == fence then
    call('PEXPIRE', ROOM, afterMs)
    call('PEXPIRE', COMMITS, afterMs)
  end
end

-- With a third key the room is set aside; or else `oldCheckpoint` is, if there is nothing here yet.
function ops.delete(oldCheckpoint)
  if call('HGET', ROOM, 'ended') ~= fence then
    requireLease()
    if ASIDE then call('SET', ASIDE, stored() or oldCheckpoint) end
    endLease(ALL)
    clear()
  end
  call('HSET', ROOM, 'ended', fence)
  call('PEXPIRE', ROOM, ENDED_MS)
end

-- A copy from a node's memory, whose lease was confirmed all up to `confirmed`. Gives whether it was taken, and whether
-- a copy was set aside. Of two copies the later is that of the later lease; but one that Redis lost track of, and so let
-- another begin from less, counts while it is still the further on.
function ops.offer(confirmed, upTo, checkpoint)
  confirmed = tonumber(confirmed)
  local setAside = 0
  if writer ~= fence then
    for lease, reached in string.gmatch(past(), '(%d+):(%d+)') do
      if lease == fence and tonumber(reached) >= confirmed then return { 0, 0 } end
    end
    local own, marks = tonumber(fence), call('HMGET', ROOM, 'first', 'forgotten', 'ended')
    if marks[1] and own >= tonumber(marks[1]) and own <= tonumber(marks[2]) then return { 0, 0 } end
    -- Numbers begin anew with a room, so they say nothing once it has ended.
    if own < top and not (writer and confirmed > number and own > tonumber(marks[3] or 0)) then
      call('SET', ASIDE, checkpoint)
      return { 0, 1 }
    end
    setAside = moveAside()
  end
  clear()
  call('HSET', ROOM, 'checkpoint', checkpoint, 'base', upTo, 'number', upTo, 'fence', fence)
  call('HSET', ROOM, 'top', int(math.max(top, tonumber(fence))))
  keep()
  return { 1, setAside }
end

return reply(function()
  call('HDEL', ROOM, '')
  return ops[ARGV[1]](unpack(ARGV, 3))
end)
