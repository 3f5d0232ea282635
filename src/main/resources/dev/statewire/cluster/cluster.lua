-- Every change to the cluster's state, each atomic. KEYS[1] is the prefix of all keys, ARGV[1] the operation and
-- ARGV[2] the calling node. A room's address is ENDPOINT/NAME; an endpoint has no slash, so no name can forge a key.
--
--   nodes               set of node ids, the dead included until they are noticed
--   node:ID             hash: url, key, readyAt, connections, serves:ENDPOINT. Its expiry is the lease on all its rooms.
--   rooms:ID            set of the addresses that the node owns
--   due:ID              those of them that it has yet to run, by when to tell it
--   room:ADDRESS        hash: owner, fence, from (the fence that it was reclaimed from), saves, matched, checkpoint.
--                       It expires only while it has no owner.
--   gone:ADDRESS        the last fence of a room that has ended
--   homeless:ENDPOINT   set of the addresses with no owner
--   listing             hash: address -> "MEMBERS OWNER"
--   vacant:ENDPOINT     matched rooms, by their free seats
--   coming:ADDRESS      ids that were sent to a matched room, by when they are given up
--   seat:ENDPOINT/ID    the matched room that an id sits in
--   promised:ADDRESS    the node that clients are sent to while the room is yet to be made
--   feed                hash: revision, info, release
--   turn:NAME           who holds a lock

-- At its maxmemory, Redis refuses a script only if its first write adds data. So all but the making of a room begin
-- with a removal: running rooms go on, and new ones are refused.

local P, me = KEYS[1], ARGV[2]
local call = redis.call
local time = call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)

local COMING_MS, SEAT_MS, GONE_MS, RETRY_MS, BATCH = 10000, 86400000, 900000, 2000, 500
-- A room weighs as much as this many connections.
local ROOM_LOAD = 10

local function int(number) return string.format('%d', number) end
local function endpointOf(address) return string.match(address, '^[^/]*') end
local function isAlive(node) return node and call('EXISTS', P .. 'node:' .. node) == 1 end
local function refuse(why) error({ err = why }) end

local function takesRooms(node, endpoint)
  local record = call('HMGET', P .. 'node:' .. node, 'readyAt', 'serves:' .. endpoint)
  return record[2] and tonumber(record[1]) <= now
end

local function leastLoaded(endpoint)
  local best, least
  for _, node in ipairs(call('SMEMBERS', P .. 'nodes')) do
    if takesRooms(node, endpoint) then
      local load = call('SCARD', P .. 'rooms:' .. node) * ROOM_LOAD + call('HGET', P .. 'node:' .. node, 'connections')
      if not best or load < least or (load == least and node == me) then best, least = node, load end
    end
  end
  return best
end

local function newOwner(endpoint, here)
  return (here and takesRooms(me, endpoint) and me) or leastLoaded(endpoint) or refuse('SETTLING')
end

local function liveOwner(address)
  local owner = call('HGET', P .. 'room:' .. address, 'owner')
  return isAlive(owner) and owner
end

local function elsewhere(node)
  local record = call('HMGET', P .. 'node:' .. node, 'url', 'key')
  return { 'elsewhere', node, record[1], record[2] }
end

local function disown(address)
  local owner = call('HGET', P .. 'room:' .. address, 'owner')
  if owner then
    call('SREM', P .. 'rooms:' .. owner, address)
    call('ZREM', P .. 'due:' .. owner, address)
    call('HDEL', P .. 'room:' .. address, 'owner')
  end
  call('HDEL', P .. 'listing', address)
end

local function assign(address, node, dueAt)
  if call('EXISTS', P .. 'room:' .. address) == 0 then call('HSET', P .. 'room:' .. address, 'owner', node) end
  disown(address)
  call('HSET', P .. 'room:' .. address, 'owner', node)
  call('PERSIST', P .. 'room:' .. address)
  call('SADD', P .. 'rooms:' .. node, address)
  call('ZADD', P .. 'due:' .. node, int(dueAt), address)
  call('SREM', P .. 'homeless:' .. endpointOf(address), address)
end

local function orphan(address, abandonMs)
  disown(address)
  call('PEXPIRE', P .. 'room:' .. address, abandonMs)
  call('SADD', P .. 'homeless:' .. endpointOf(address), address)
  call('PEXPIRE', P .. 'homeless:' .. endpointOf(address), abandonMs)
end

-- From the clock too, so that fences go on growing after Redis has lost its data.
local function lease(address, above)
  assign(address, me, now + RETRY_MS)
  local fence = int(math.max((call('HGET', P .. 'room:' .. address, 'fence') or 0) + 1, above + 1, now))
  call('HSET', P .. 'room:' .. address, 'fence', fence, 'saves', 0, 'from', above)
  return fence
end

local function requireLease(address, fence)
  local room = call('HMGET', P .. 'room:' .. address, 'owner', 'fence')
  if room[1] ~= me or room[2] ~= fence then refuse('FENCED') end
end

local function forget(address, fence)
  disown(address)
  call('DEL', P .. 'room:' .. address, P .. 'coming:' .. address)
  call('ZREM', P .. 'vacant:' .. endpointOf(address), address)
  call('SET', P .. 'gone:' .. address, fence, 'PX', GONE_MS)
end

local function isFit(address, here)
  return address and call('EXISTS', P .. 'room:' .. address) == 1 and (not here or liveOwner(address) == me)
end

-- The fullest room with a seat that nobody is coming for.
local function vacancy(endpoint, here)
  local rooms = call('ZRANGE', P .. 'vacant:' .. endpoint, 0, BATCH, 'WITHSCORES')
  for i = 1, #rooms, 2 do
    local address = rooms[i]
    call('ZREMRANGEBYSCORE', P .. 'coming:' .. address, 0, int(now))
    if not isFit(address, false) then
      call('ZREM', P .. 'vacant:' .. endpoint, address)
    elseif isFit(address, here) and call('ZCARD', P .. 'coming:' .. address) < tonumber(rooms[i + 1]) then
      return address
    end
  end
end

local ops = {}

function ops.join(leaseMs, former, url, key, settleMs, ...)
  call('DEL', P .. 'node:' .. former)
  call('HSET', P .. 'node:' .. me, 'url', url, 'key', key, 'readyAt', int(now + settleMs), 'connections', 0)
  for _, endpoint in ipairs({ ... }) do call('HSET', P .. 'node:' .. me, 'serves:' .. endpoint, 1) end
  call('PEXPIRE', P .. 'node:' .. me, leaseMs)
  call('SADD', P .. 'nodes', me)
end

-- Renews the lease, and finds new owners for the rooms of the dead.
function ops.beat(leaseMs, abandonMs, connections, ...)
  call('PEXPIRE', P .. 'node:' .. me, leaseMs)
  call('HSET', P .. 'node:' .. me, 'connections', connections)
  local alive = {}
  for _, node in ipairs(call('SMEMBERS', P .. 'nodes')) do
    if isAlive(node) then
      table.insert(alive, node)
    else
      for _, address in ipairs(call('SPOP', P .. 'rooms:' .. node, 4 * BATCH)) do orphan(address, abandonMs) end
      if call('EXISTS', P .. 'rooms:' .. node) == 0 then call('SREM', P .. 'nodes', node) end
    end
  end
  for _, endpoint in ipairs({ ... }) do
    if takesRooms(me, endpoint) then
      for _, address in ipairs(call('SPOP', P .. 'homeless:' .. endpoint, 4 * BATCH)) do
        if isFit(address, false) then assign(address, leastLoaded(endpoint), now) end
      end
    end
  end
  local due = call('ZRANGEBYSCORE', P .. 'due:' .. me, 0, int(now), 'LIMIT', 0, BATCH)
  for _, address in ipairs(due) do call('ZADD', P .. 'due:' .. me, int(now + RETRY_MS), address) end
  return { alive, due, call('HGET', P .. 'feed', 'revision') or '0' }
end

function ops.drain()
  call('HDEL', P .. 'node:' .. me, 'readyAt')
  call('HSET', P .. 'node:' .. me, 'readyAt', int(2 ^ 53))
end

function ops.leave() call('DEL', P .. 'node:' .. me) end

function ops.claim(address, create, here)
  local owner = liveOwner(address)
  if not owner then
    -- Chosen first: while no node takes rooms, one may yet bring this room back from its memory.
    owner = newOwner(endpointOf(address), here == '1')
    if create ~= '1' and not isFit(address, false) then return { 'nowhere' } end
    assign(address, owner, now + RETRY_MS)
  end
  if owner ~= me then return elsewhere(owner) end
  local fence = lease(address, 0)
  local room = call('HMGET', P .. 'room:' .. address, 'matched', 'checkpoint')
  return { 'here', fence, room[1] or '0', room[2] }
end

function ops.reclaim(address, fence)
  local latest = math.max(call('HGET', P .. 'room:' .. address, 'fence') or 0, call('GET', P .. 'gone:' .. address) or 0)
  local isRetry = call('HGET', P .. 'room:' .. address, 'from') == fence
  return (isRetry or latest <= tonumber(fence)) and lease(address, fence)
end

function ops.save(address, fence, number, members, checkpoint)
  requireLease(address, fence)
  if tonumber(number) < tonumber(call('HGET', P .. 'room:' .. address, 'saves')) then refuse('OVERTAKEN') end
  call('ZREM', P .. 'due:' .. me, address)
  call('HSET', P .. 'room:' .. address, 'checkpoint', checkpoint, 'saves', number)
  call('HSET', P .. 'listing', address, members .. ' ' .. me)
end

function ops.release(address, fence, abandonMs)
  requireLease(address, fence)
  orphan(address, abandonMs)
end

function ops.delete(address, fence)
  requireLease(address, fence)
  forget(address, fence)
end

function ops.setAside(address, fence)
  requireLease(address, fence)
  local key = P .. 'set-aside:' .. fence .. ':' .. address
  call('SET', key, call('HGET', P .. 'room:' .. address, 'checkpoint') or '')
  forget(address, fence)
  return key
end

function ops.match(endpoint, id, seats, newName, here)
  local seat = P .. 'seat:' .. endpoint .. '/' .. id
  local address = call('GET', seat)
  if isFit(address, here == '1') then return address end
  address = vacancy(endpoint, here == '1')
  if not address then
    if newName == '' then return false end
    address = endpoint .. '/' .. newName
    assign(address, newOwner(endpoint, here == '1'), now + RETRY_MS)
    call('HSET', P .. 'room:' .. address, 'matched', 1)
    call('ZADD', P .. 'vacant:' .. endpoint, seats, address)
  end
  call('ZADD', P .. 'coming:' .. address, int(now + COMING_MS), id)
  call('PEXPIRE', P .. 'coming:' .. address, COMING_MS)
  call('SET', seat, address, 'PX', COMING_MS)
  return address
end

function ops.seat(address, fence, seated, free, ...)
  requireLease(address, fence)
  local endpoint = endpointOf(address)
  if tonumber(free) > 0 then
    call('ZADD', P .. 'vacant:' .. endpoint, free, address)
  else
    call('ZREM', P .. 'vacant:' .. endpoint, address)
  end
  for _, id in ipairs({ ... }) do
    local seat = P .. 'seat:' .. endpoint .. '/' .. id
    call('ZREM', P .. 'coming:' .. address, id)
    if seated == '1' then
      call('SET', seat, address, 'PX', SEAT_MS)
    elseif call('GET', seat) == address then
      call('DEL', seat)
    end
  end
end

-- The node that a client should go to; it changes no owner. The address may be an endpoint alone.
function ops.locate(address, id)
  local endpoint, promise = endpointOf(address), P .. 'promised:' .. address
  if address == endpoint then
    address = id ~= '' and call('GET', P .. 'seat:' .. endpoint .. '/' .. id)
    if not isFit(address, false) then address = vacancy(endpoint, false) end
  end
  local node = address and liveOwner(address)
  if not node then
    node = call('GET', promise)
    if not (node and takesRooms(node, endpoint)) then
      node = newOwner(endpoint, false)
      call('SET', promise, node, 'PX', RETRY_MS)
    end
  end
  return elsewhere(node)
end

function ops.list() return call('HGETALL', P .. 'listing') end

function ops.takeTurn(name, token, forMs) return call('SET', P .. 'turn:' .. name, token, 'NX', 'PX', forMs) end

-- Ends a turn, and lets nobody have the next before the pause is over.
function ops.endTurn(name, token, pauseMs)
  if call('GET', P .. 'turn:' .. name) == token then
    call('DEL', P .. 'turn:' .. name)
    if tonumber(pauseMs) > 0 then call('SET', P .. 'turn:' .. name, 'pause', 'PX', pauseMs) end
  end
end

function ops.readFeed() return call('HMGET', P .. 'feed', 'revision', 'info', 'release') end

function ops.writeFeed(token, field, value)
  if call('GET', P .. 'turn:state') ~= token then refuse('FENCED') end
  call('HSET', P .. 'feed', field, value, 'revision', int(math.max((call('HGET', P .. 'feed', 'revision') or 0) + 1, now)))
  return ops.readFeed()
end

-- Gives Redis a state that it lacks or has lost.
function ops.offerFeed(revision, info, release)
  if tonumber(call('HGET', P .. 'feed', 'revision') or 0) < tonumber(revision) then
    call('HSET', P .. 'feed', 'revision', revision, 'info', info, 'release', release)
  end
  return ops.readFeed()
end

local NEEDS_NO_LEASE = { join = true, readFeed = true, offerFeed = true, writeFeed = true, takeTurn = true, endTurn = true }
local ok, result = pcall(function()
  if not NEEDS_NO_LEASE[ARGV[1]] and not isAlive(me) then refuse('LAPSED') end
  return ops[ARGV[1]](unpack(ARGV, 3))
end)
if ok or type(result) == 'table' then return result end
return redis.error_reply(result)
