-- The cluster's nodes, and which of them has each room; room.lua has what the rooms hold. Each operation is atomic.
-- ARGV[2] is the prefix of all keys, which puts them in one slot, and ARGV[3] the calling node. A room's address is
-- ENDPOINT/NAME; an endpoint has no slash, so no name can forge a key. Nodes of release 0.1.0 use the same keys.
--
--   nodes               set of node ids, the dead included until they are noticed
--   node:ID             hash: url, key, readyAt, connections, serves:ENDPOINT, and commits unless it is of 0.1.0.
--                       Its expiry is the lease on all its rooms.
--   rooms:ID            set of the addresses that the node owns
--   due:ID              those of them that it has yet to run, by when to tell it
--   room:ADDRESS        hash: owner, lease (the last fence), matched, wakeAt. It expires only while it is homeless.
--                       0.1.0 has fence and checkpoint here. Once a later node has had the room, fence is a word, on which
--                       the script of 0.1.0 fails before it can run the room without its commits; its number is in was.
--   gone:ADDRESS        the last fence of a room that has ended
--   charges:ADDRESS     hash: identity -> the bytes that it has brought to the room
--   charged             hash: identity -> their sum over all rooms
--   strays              set of the addresses of dead nodes, yet to be looked at
--   homeless:ENDPOINT   set of the addresses that wait for a node which takes them
--   alarms:ENDPOINT     the addresses of sleeping rooms, by when they wake
--   listing             hash: address -> "MEMBERS OWNER"
--   companions          the same for endpoints with a dot, whose names 0.1.0 cannot read
--   vacant:GROUP        matched rooms, by their free seats. GROUP is ENDPOINT, or ENDPOINT/POOL for rooms with options,
--                       whose names end in ~POOL.
--   filling:GROUP       the last of them that was made
--   expected:ENDPOINT   "ADDRESS\nID" for the ids that were sent to a matched room, by when they are given up
--   expecting:ENDPOINT  hash: address -> how many of those it has
--   seat:ENDPOINT/ID    the matched room that an id sits in
--   in:IDENTITY         the addresses of the rooms that it is in, by when it came or they were last restored
--   secret              hash: value, madeAt. It signs guests' tokens, and draws the codes of private rooms.
--   promised:ADDRESS    the node that clients are sent to while the room is yet to be made
--   origin              random; another one means that Redis has lost its data
--   awaited             after that, the former nodes, by when they have had their time to offer their rooms
--   feed                hash: revision, info, release
--   turn:NAME           who holds a lock

local P, me = ARGV[2], ARGV[3]
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)

local COMING_MS, SEAT_MS, GONE_MS, RETRY_MS, AWAIT_MS, BATCH = 10000, 86400000, 900000, 2000, 15000, 500
local HAS_COMMITS, IN_ROOM_MS = 'commits', 30 * SEAT_MS
-- A room weighs as much as this many connections.
local ROOM_LOAD = 10

-- No key is touched that the caller has not declared. Which keys an operation needs can depend on what it finds, so it
-- asks for them before it changes anything, and is called again.
local declared = {}
for _, key in ipairs(KEYS) do declared[key] = true end

local function need(names)
  local missing = {}
  for _, name in ipairs(names) do
    if not declared[P .. name] then table.insert(missing, name) end
  end
  if #missing > 0 then error({ reply = { 'needs', missing } }) end
end

local function key(name) return declared[P .. name] and P .. name or error('the key ' .. name .. ' is not declared') end
local function call(command, name, ...) return redis.call(command, key(name), ...) end
local function endpointOf(address) return string.match(address, '^[^/]*') end
local function poolOf(address) return string.match(address, '~(' .. string.rep('[0-9a-f]', 16) .. ')$') or '' end
local function group(endpoint, pool) return pool == '' and endpoint or endpoint .. '/' .. pool end
local function listingOf(address) return string.find(endpointOf(address), '.', 1, true) and 'companions' or 'listing' end
local function vacantOf(address) return 'vacant:' .. group(endpointOf(address), poolOf(address)) end

local function needNodes(nodes)
  local names = {}
  for _, node in ipairs(nodes) do
    for _, kind in ipairs({ 'node:', 'rooms:', 'due:' }) do table.insert(names, kind .. node) end
  end
  need(names)
  return nodes
end

local function allNodes() return needNodes(call('SMEMBERS', 'nodes')) end

local function ownerOf(address)
  need({ 'room:' .. address })
  local owner = call('HGET', 'room:' .. address, 'owner')
  needNodes({ owner or nil })
  return owner
end

local function exists(address)
  need({ 'room:' .. address })
  return call('EXISTS', 'room:' .. address) == 1
end

local function isAlive(node) return node and call('EXISTS', 'node:' .. node) == 1 end
local function readsCommits(node) return call('HEXISTS', 'node:' .. node, 'commits') == 1 end

local function canRun(node, address)
  return not address or readsCommits(node) or call('HGET', 'room:' .. address, 'fence') ~= HAS_COMMITS
end

local function takesRooms(node, endpoint)
  local record = call('HMGET', 'node:' .. node, 'readyAt', 'serves:' .. endpoint)
  return record[2] and tonumber(record[1]) <= now and call('ZCOUNT', 'awaited', int(now), '+inf') == 0
end

-- A room that is yet to be made is kept from nodes of 0.1.0, which know of no options and take no calls.
local function leastLoaded(endpoint, address, isNew)
  local best, least
  for _, node in ipairs(allNodes()) do
    if takesRooms(node, endpoint) and canRun(node, address) and (readsCommits(node) or not isNew) then
      local load = call('SCARD', 'rooms:' .. node) * ROOM_LOAD + call('HGET', 'node:' .. node, 'connections')
      if not best or load < least or (load == least and node == me) then best, least = node, load end
    end
  end
  return best
end

local function newOwner(endpoint, address, here, isNew)
  return (here and takesRooms(me, endpoint) and me) or leastLoaded(endpoint, address, isNew) or refuse('SETTLING')
end

local function liveOwner(address)
  local owner = ownerOf(address)
  return isAlive(owner) and canRun(owner, address) and owner
end

local function elsewhere(node)
  local record = call('HMGET', 'node:' .. node, 'url', 'key')
  return { 'elsewhere', node, record[1], record[2] }
end

local function disown(address)
  local owner = ownerOf(address)
  if owner then
    call('SREM', 'rooms:' .. owner, address)
    call('ZREM', 'due:' .. owner, address)
    call('HDEL', 'room:' .. address, 'owner')
  end
  call('HDEL', listingOf(address), address)
  call('SREM', 'homeless:' .. endpointOf(address), address)
  call('ZREM', 'alarms:' .. endpointOf(address), address)
end

local function assign(address, node, dueAt)
  if not exists(address) then call('HSET', 'room:' .. address, 'owner', node) end
  disown(address)
  call('HSET', 'room:' .. address, 'owner', node)
  call('PERSIST', 'room:' .. address)
  call('SADD', 'rooms:' .. node, address)
  call('ZADD', 'due:' .. node, int(dueAt), address)
end

local function orphan(address, abandonMs)
  disown(address)
  call('PEXPIRE', 'room:' .. address, abandonMs)
  call('SADD', 'homeless:' .. endpointOf(address), address)
  call('PEXPIRE', 'homeless:' .. endpointOf(address), abandonMs)
end

-- Keeps nodes of 0.1.0 from the room from now on, and gives its last fence.
local function markCommits(address)
  local room = call('HMGET', 'room:' .. address, 'fence', 'lease')
  if tonumber(room[1]) then call('HSET', 'room:' .. address, 'was', room[1]) end
  call('HSET', 'room:' .. address, 'fence', HAS_COMMITS)
  return tonumber(room[1]) or tonumber(room[2]) or 0
end

local function requireLease(address, fence)
  local room = call('HMGET', 'room:' .. address, 'owner', 'lease')
  if room[1] ~= me or room[2] ~= fence then refuse('FENCED') end
end

local function setCharge(address, id, bytes)
  local more = bytes - (call('HGET', 'charges:' .. address, id) or 0)
  if bytes > 0 then call('HSET', 'charges:' .. address, id, int(bytes)) else call('HDEL', 'charges:' .. address, id) end
  if call('HINCRBY', 'charged', id, int(more)) <= 0 then call('HDEL', 'charged', id) end
end

local function dropCharges(address)
  for _, id in ipairs(call('HKEYS', 'charges:' .. address)) do setCharge(address, id, 0) end
end

local function unexpect(endpoint, entry)
  local address = string.match(entry, '^[^\n]*')
  if call('ZREM', 'expected:' .. endpoint, entry) == 1 and call('HINCRBY', 'expecting:' .. endpoint, address, -1) < 1 then
    call('HDEL', 'expecting:' .. endpoint, address)
  end
end

local function seatOf(endpoint, pool, id, here, barred)
  local address = call('GET', 'seat:' .. endpoint .. '/' .. id)
  if address and poolOf(address) ~= pool then return false end
  return address and not barred[address] and exists(address) and (not here or liveOwner(address) == me) and address
end

-- The fullest room with a seat that nobody is coming for. What it tidies up does no harm if the call is repeated.
local function vacancy(endpoint, pool, here, barred)
  for _, entry in ipairs(call('ZRANGEBYSCORE', 'expected:' .. endpoint, 0, int(now))) do unexpect(endpoint, entry) end
  local vacant = 'vacant:' .. group(endpoint, pool)
  local rooms = call('ZRANGE', vacant, 0, BATCH, 'WITHSCORES')
  -- A crowd can be on its way to more rooms than are looked at.
  local newest = call('GET', 'filling:' .. group(endpoint, pool))
  if newest then
    table.insert(rooms, newest)
    table.insert(rooms, call('ZSCORE', vacant, newest) or 0)
  end
  for i = 1, #rooms, 2 do
    local coming = tonumber(call('HGET', 'expecting:' .. endpoint, rooms[i]) or 0)
    local free = coming < tonumber(rooms[i + 1]) and not barred[rooms[i]]
    if free and (not here or call('SISMEMBER', 'rooms:' .. me, rooms[i]) == 1) then
      return rooms[i]
    end
  end
end

-- A node that comes back to an empty Redis names those that it knew. One of them may have a later copy of its rooms, so
-- no room starts until each has had time to offer its own, or is given up.
function ops.join(leaseMs, former, url, key, settleMs, origin, known, ...)
  call('DEL', 'node:' .. former)
  call('SET', 'origin', me, 'NX')
  if origin ~= '' and origin ~= call('GET', 'origin') then
    for node in string.gmatch(known, '%S+') do call('ZADD', 'awaited', 'NX', int(now + AWAIT_MS), node) end
    call('ZADD', 'awaited', int(now + settleMs), former)
    call('PEXPIRE', 'awaited', GONE_MS)
  end
  call('HSET', 'node:' .. me, 'url', url, 'key', key, 'readyAt', int(now + settleMs), 'connections', 0, 'commits', 1)
  for _, endpoint in ipairs({ ... }) do call('HSET', 'node:' .. me, 'serves:' .. endpoint, 1) end
  call('PEXPIRE', 'node:' .. me, leaseMs)
  call('SADD', 'nodes', me)
  return call('GET', 'origin')
end

-- Renews the lease. Gives the nodes, the rooms that this one is to run, the feed's revision, and the rooms to rehome.
function ops.beat(leaseMs, connections, ...)
  local nodes = allNodes()
  call('PEXPIRE', 'node:' .. me, leaseMs)
  call('HSET', 'node:' .. me, 'connections', connections)
  -- A node that has settled stays so, though Redis's clock is set back.
  if tonumber(call('HGET', 'node:' .. me, 'readyAt')) <= now then call('HSET', 'node:' .. me, 'readyAt', 0) end
  local alive, loose = {}, {}
  local function collect(addresses)
    for _, address in ipairs(addresses) do table.insert(loose, address) end
  end
  for _, node in ipairs(nodes) do
    if isAlive(node) then
      table.insert(alive, node)
      if not readsCommits(node) then collect(call('ZRANGE', 'due:' .. node, 0, BATCH)) end
    else
      call('SUNIONSTORE', 'strays', key('strays'), key('rooms:' .. node))
      call('DEL', 'rooms:' .. node, key('due:' .. node))
      call('SREM', 'nodes', node)
    end
  end
  collect(call('SRANDMEMBER', 'strays', 2 * BATCH))
  for _, endpoint in ipairs({ ... }) do
    if takesRooms(me, endpoint) then
      collect(call('SRANDMEMBER', 'homeless:' .. endpoint, 2 * BATCH))
      collect(call('ZRANGEBYSCORE', 'alarms:' .. endpoint, 0, int(now), 'LIMIT', 0, BATCH))
    end
  end
  local due = call('ZRANGEBYSCORE', 'due:' .. me, 0, int(now), 'LIMIT', 0, BATCH)
  for _, address in ipairs(due) do call('ZADD', 'due:' .. me, int(now + RETRY_MS), address) end
  return { alive, due, call('HGET', 'feed', 'revision') or '0', loose }
end

-- Finds owners for those of these rooms that need one. Gives the address and the fence of each that has none now.
function ops.rehome(abandonMs, ...)
  allNodes()
  for _, address in ipairs({ ... }) do ownerOf(address) end
  local orphans = {}
  for _, address in ipairs({ ... }) do
    call('SREM', 'strays', address)
    local room = call('HMGET', 'room:' .. address, 'owner', 'wakeAt', 'lease')
    if not exists(address) then
      disown(address)
    elseif not liveOwner(address) and (room[1] or tonumber(room[2] or 0) <= now) then
      local node = leastLoaded(endpointOf(address), address)
      if node then
        assign(address, node, now)
      elseif room[1] then
        orphan(address, abandonMs)
        table.insert(orphans, { address, room[3] or '0' })
      end
    else
      call('SREM', 'homeless:' .. endpointOf(address), address)
    end
  end
  return orphans
end

function ops.drain()
  call('HDEL', 'node:' .. me, 'readyAt')
  call('HSET', 'node:' .. me, 'readyAt', int(2 ^ 53))
end

function ops.leave() call('DEL', 'node:' .. me) end

function ops.claim(address, create, here)
  local owner = liveOwner(address)
  if not owner then
    -- Chosen first: while no node takes rooms, one may yet bring this room back from its memory.
    owner = newOwner(endpointOf(address), address, here == '1', not exists(address))
    if create ~= '1' and not exists(address) then
      call('ZREM', vacantOf(address), address)
      return { 'nowhere' }
    end
    assign(address, owner, now + RETRY_MS)
  end
  if owner ~= me then return elsewhere(owner) end
  assign(address, me, now + RETRY_MS)
  local previous = markCommits(address)
  -- From the clock too, so that fences go on growing after Redis has lost its data.
  local fence = int(math.max(previous + 1, (call('GET', 'gone:' .. address) or 0) + 1, now))
  local room = call('HMGET', 'room:' .. address, 'matched', 'wakeAt', 'was', 'checkpoint')
  call('HSET', 'room:' .. address, 'lease', fence)
  call('HDEL', 'room:' .. address, 'wakeAt')
  if previous == 0 then dropCharges(address) end -- Of an earlier room by this name, which has expired.
  local charges = call('HGETALL', 'charges:' .. address)
  return { 'here', fence, int(previous), room[1] or '0', room[2] or '0', room[3] or '0', room[4], charges }
end

-- room.lua has taken a parked copy. If nobody else has had the room, its node goes on at once.
function ops.rehouse(address, fence, abandonMs)
  ownerOf(address)
  call('HDEL', 'room:' .. address, 'wakeAt')
  local latest = markCommits(address)
  call('HSET', 'room:' .. address, 'lease', int(math.max(latest, tonumber(fence))))
  local owner = liveOwner(address) or (latest == tonumber(fence) and me)
  if owner then assign(address, owner, now) else orphan(address, abandonMs) end
end

-- Pairs of an address and its members, for rooms that run here.
function ops.count(...)
  local pairs = { ... }
  for i = 1, #pairs, 2 do
    if call('SISMEMBER', 'rooms:' .. me, pairs[i]) == 1 then
      call('ZREM', 'due:' .. me, pairs[i])
      call('HSET', listingOf(pairs[i]), pairs[i], pairs[i + 1] .. ' ' .. me)
    end
  end
end

-- room.lua has a later checkpoint than that of 0.1.0.
function ops.upgraded(address, fence)
  requireLease(address, fence)
  call('HDEL', 'room:' .. address, 'checkpoint', 'was', 'saves', 'from')
end

-- Pairs of an identity and its bytes.
function ops.charge(address, fence, ...)
  requireLease(address, fence)
  call('HDEL', 'charged', '') -- A full Redis lets a script go on once it has written, and this may be a credit.
  local pairs = { ... }
  for i = 1, #pairs, 2 do setCharge(address, pairs[i], tonumber(pairs[i + 1])) end
end

-- Rooms are spread evenly, so this shard's memory stands for that of each. An ACL may bar INFO.
function ops.usage(id)
  local info = redis.pcall('INFO', 'memory')
  local function figure(name) return type(info) == 'string' and string.match(info, '\n' .. name .. ':(%d+)') or '0' end
  return { call('HGET', 'charged', id) or '0', figure('used_memory'), figure('maxmemory') }
end

function ops.release(address, fence, abandonMs)
  requireLease(address, fence)
  orphan(address, abandonMs)
end

function ops.sleep(address, fence, wakeAt)
  requireLease(address, fence)
  disown(address)
  call('HSET', 'room:' .. address, 'wakeAt', wakeAt)
  call('ZADD', 'alarms:' .. endpointOf(address), wakeAt, address)
end

-- The next sleeping rooms, each with its time to wake and its rank among those of that time.
function ops.sleepers(endpoint, wakeAt, rank, limit)
  local alarms, rooms = 'alarms:' .. endpoint, {}
  if tonumber(limit) < 1 then return rooms end
  wakeAt, rank = tonumber(wakeAt), math.min(tonumber(rank), call('ZCOUNT', alarms, wakeAt, wakeAt))
  local first = call('ZCOUNT', alarms, '-inf', '(' .. int(wakeAt)) + rank
  local found = call('ZRANGE', alarms, int(first), int(first + limit - 1), 'WITHSCORES')
  for i = 1, #found, 2 do
    local at = tonumber(found[i + 1])
    wakeAt, rank = at, at == wakeAt and rank + 1 or 1
    table.insert(rooms, { found[i], int(at), rank })
  end
  return rooms
end

function ops.countSleepers(endpoint) return call('ZCARD', 'alarms:' .. endpoint) end

function ops.wakeAt(endpoint, address)
  local at = call('ZSCORE', 'alarms:' .. endpoint, address)
  return at and int(tonumber(at))
end

function ops.forget(address, fence)
  if call('HGET', 'room:' .. address, 'lease') == fence then
    disown(address)
    call('DEL', 'room:' .. address)
    dropCharges(address)
    call('ZREM', vacantOf(address), address)
    call('SET', 'gone:' .. address, fence, 'PX', GONE_MS)
  end
end

function ops.match(endpoint, pool, id, seats, newName, here, ...)
  local barred = {}
  for _, address in ipairs({ ... }) do barred[address] = true end
  local address = seatOf(endpoint, pool, id, here == '1', barred)
  if address then return address end
  address = vacancy(endpoint, pool, here == '1', barred)
  if not address then
    if newName == '' then return false end
    address = endpoint .. '/' .. newName
    assign(address, newOwner(endpoint, nil, here == '1', true), now + RETRY_MS)
    call('HSET', 'room:' .. address, 'matched', 1)
    call('ZADD', vacantOf(address), seats, address)
    call('SET', 'filling:' .. group(endpoint, pool), address, 'PX', COMING_MS)
  end
  local added = call('ZADD', 'expected:' .. endpoint, int(now + COMING_MS), address .. '\n' .. id)
  call('HINCRBY', 'expecting:' .. endpoint, address, added)
  call('PEXPIREAT', 'expected:' .. endpoint, int(now + COMING_MS))
  call('PEXPIREAT', 'expecting:' .. endpoint, int(now + COMING_MS))
  call('SET', 'seat:' .. endpoint .. '/' .. id, address, 'PX', COMING_MS)
  return address
end

function ops.seat(address, fence, seated, free, ...)
  requireLease(address, fence)
  local endpoint = endpointOf(address)
  call('ZREM', vacantOf(address), address)
  if tonumber(free) > 0 then call('ZADD', vacantOf(address), free, address) end
  for _, id in ipairs({ ... }) do
    local seat = 'seat:' .. endpoint .. '/' .. id
    unexpect(endpoint, address .. '\n' .. id)
    if seated == '1' then
      call('SET', seat, address, 'PX', SEAT_MS)
    elseif call('GET', seat) == address then
      call('DEL', seat)
    end
  end
end

-- The node that a client should go to; it changes no owner. The address may be an endpoint alone.
function ops.locate(address, id)
  local endpoint, promise = endpointOf(address), 'promised:' .. address
  if address == endpoint then
    address = id ~= '' and seatOf(endpoint, '', id, false, {}) or vacancy(endpoint, '', false, {})
  end
  local node = address and liveOwner(address)
  if not node then
    node = call('GET', promise)
    needNodes({ node or nil })
    if not (node and takesRooms(node, endpoint) and canRun(node, address)) then
      node = newOwner(endpoint, address, false)
      call('SET', promise, node, 'PX', RETRY_MS)
    end
  end
  return elsewhere(node)
end

function ops.list()
  local all = call('HGETALL', 'listing')
  for _, item in ipairs(call('HGETALL', 'companions')) do table.insert(all, item) end
  return all
end

function ops.track(address, fence, present, ...)
  requireLease(address, fence)
  for _, id in ipairs({ ... }) do
    call('ZREMRANGEBYSCORE', 'in:' .. id, 0, int(now - IN_ROOM_MS))
    if present == '1' then
      call('ZADD', 'in:' .. id, int(now), address)
      call('PEXPIRE', 'in:' .. id, int(IN_ROOM_MS))
    else
      call('ZREM', 'in:' .. id, address)
    end
  end
end

function ops.roomsOf(id) return call('ZRANGE', 'in:' .. id, 0, -1) end

-- The oldest counts. One that is new has no time.
function ops.secret(madeAt, value)
  local stored = call('HGET', 'secret', 'madeAt')
  if not stored or (madeAt ~= '' and tonumber(madeAt) < tonumber(stored)) then
    call('HSET', 'secret', 'madeAt', madeAt ~= '' and madeAt or int(now), 'value', value)
  end
  return call('HMGET', 'secret', 'madeAt', 'value')
end

function ops.takeTurn(name, token, forMs) return call('SET', 'turn:' .. name, token, 'NX', 'PX', forMs) and 1 end

-- Ends a turn, and lets nobody have the next before the pause is over.
function ops.endTurn(name, token, pauseMs)
  if call('GET', 'turn:' .. name) == token then
    call('DEL', 'turn:' .. name)
    if tonumber(pauseMs) > 0 then call('SET', 'turn:' .. name, 'pause', 'PX', pauseMs) end
  end
end

local function readFeed() return call('HMGET', 'feed', 'revision', 'info', 'release') end

function ops.writeFeed(token, field, value)
  if call('GET', 'turn:state') ~= token then refuse('FENCED') end
  call('HSET', 'feed', field, value, 'revision', int(math.max((call('HGET', 'feed', 'revision') or 0) + 1, now)))
  return readFeed()
end

-- Gives Redis a state that it lacks or has lost.
function ops.offerFeed(revision, info, release)
  if tonumber(call('HGET', 'feed', 'revision') or 0) < tonumber(revision) then
    call('HSET', 'feed', 'revision', revision, 'info', info, 'release', release)
  end
  return readFeed()
end

local NEEDS_NO_LEASE = {
  join = 1, offerFeed = 1, writeFeed = 1, takeTurn = 1, endTurn = 1, secret = 1, sleepers = 1, countSleepers = 1, wakeAt = 1,
}
return reply(function()
  if not NEEDS_NO_LEASE[ARGV[1]] and not isAlive(me) then refuse('LAPSED') end
  return ops[ARGV[1]](unpack(ARGV, 4))
end)
