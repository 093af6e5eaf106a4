-- What workers do with jobs. A job has `blocks` numbered blocks, and then one more, which puts
-- their outputs together. Only the holder of a block's present ticket may report on it.

-- Each block that a job has started puts its next turn back a little, up to a limit. So a short
-- job overtakes a long one, and the long one still moves.
local DELAY_PER_BLOCK, LONGEST_DELAY = 0.25, 30

local function fresh_blocks_left(id)
  local chains = tonumber(field(id, 'chains'))
  return (chains > 0 and chains or field(id, 'blocks')) - field(id, 'next')
end

local function wait_for_turn(id)
  local delay = math.min(field(id, 'started') * DELAY_PER_BLOCK, LONGEST_DELAY)
  redis.call('ZADD', key('turns'), 'NX', now + delay, id)
end

local function make_ready(id, block)
  redis.call('RPUSH', key('job', id, 'waiting'), block)
  wait_for_turn(id)
end

local function holder(id, block)
  return redis.call('HGET', key('job', id, 'attempts'), 'holder:' .. block)
end

local function release(id, block)
  redis.call('ZREM', key('leases'), id .. ':' .. block)
  redis.call('HDEL', key('job', id, 'attempts'), 'holder:' .. block, 'since:' .. block)
end

-- Only a process that runs tasks calls this, so a worker that cannot run any is never present.
local function note_presence(worker, lease_seconds)
  redis.call('ZADD', key('workers'), now + lease_seconds, worker)
end

-- The blocks whose ticket starts with `prefix`, each with the time at which it was claimed.
local function held_by(prefix)
  local held = {}
  for _, lease in ipairs(redis.call('ZRANGE', key('leases'), 0, -1)) do
    local id, block = string.match(lease, '(.*):(.*)')
    if string.sub((holder(id, block) or '') .. ':', 1, #prefix + 1) == prefix .. ':' then
      local since = redis.call('HGET', key('job', id, 'attempts'), 'since:' .. block)
      table.insert(held, {id = id, block = block, since = tonumber(since)})
    end
  end
  return held
end

-- A block cannot be paused, so a worker has one process more than it has places. That spare runs
-- only while every place is held by a slow block, and only jobs that have not proved slow.
local function turn_for_spare(held, slow_seconds)
  for _, each in ipairs(held) do
    if now - each.since < tonumber(slow_seconds) then return nil end
  end
  for _, id in ipairs(redis.call('ZRANGE', key('turns'), 0, -1)) do
    if not field(id, 'slow') then return id end
  end
end

local function has_work()
  return redis.call('ZCARD', key('turns')) > 0
end

-- Adds to the time that the job has had, and returns whether it may go on.
local function charge(id, seconds, most_seconds, overrun)
  local spent = redis.call('HINCRBYFLOAT', key('job', id), 'seconds', seconds)
  return tonumber(spent) <= tonumber(most_seconds) or not finish(id, 'failed', 'error', overrun)
end

function commands.claim(worker, places, lease_seconds, slow_seconds)
  note_presence(worker, lease_seconds)
  local held = held_by(worker)
  local free = places - #held
  local id
  if free > 0 then
    id = redis.call('ZRANGE', key('turns'), 0, 0)[1]
  else
    id = turn_for_spare(held, slow_seconds)
  end
  if not id then return false end
  redis.call('ZREM', key('turns'), id)
  local record = key('job', id)
  local block = redis.call('LPOP', record .. ':waiting')
    or redis.call('HINCRBY', record, 'next', 1) - 1
  local ticket = worker .. ':' .. redis.call('HINCRBY', record, 'started', 1)
  redis.call('HSET', record .. ':attempts', 'holder:' .. block, ticket, 'since:' .. block, now)
  redis.call('ZADD', key('leases'), now + lease_seconds, id .. ':' .. block)
  if redis.call('HSETNX', record, 'started_at', now) == 1 then set_status(id, 'running') end
  if fresh_blocks_left(id) + redis.call('LLEN', record .. ':waiting') > 0 then wait_for_turn(id) end
  local has_more = has_work() and (free > 1 or redis.call('ZCARD', key('workers')) > 1)
  return {id, block, ticket, field(id, 'request_id'), field(id, 'format'), free > 0 and 0 or 1,
    has_more and 1 or 0}
end

function commands.renew(id, block, ticket, seconds, most_seconds, overrun,
    worker, places, lease_seconds, is_slow, is_on_spare)
  note_presence(worker, lease_seconds)
  if holder(id, block) ~= ticket then return false end
  if is_slow == '1' then
    redis.call('HSET', key('job', id), 'slow', 1)
    if is_on_spare == '1' and #held_by(worker) > tonumber(places) then
      commands.hand_back(ticket)
      return false
    end
  end
  redis.call('ZADD', key('leases'), now + lease_seconds, id .. ':' .. block)
  return charge(id, seconds, most_seconds, overrun)
end

function commands.complete(id, block, ticket, seconds, most_seconds, overrun, output)
  if holder(id, block) ~= ticket then return false end
  release(id, block)
  if not charge(id, seconds, most_seconds, overrun) then return false end
  local record = key('job', id)
  local blocks, chains = tonumber(field(id, 'blocks')), tonumber(field(id, 'chains'))
  -- The name holds the format, so that an older worker's output is never mistaken for this one.
  redis.call('HSET', record .. ':outputs', field(id, 'format') .. ':' .. block, output)
  if redis.call('HINCRBY', record, 'done', 1) == blocks then
    make_ready(id, blocks)
  elseif chains > 0 and block + chains < blocks then
    make_ready(id, block + chains)
  end
end

function commands.conclude(id, block, ticket, status, name, value)
  if holder(id, block) ~= ticket then return false end
  release(id, block)
  return finish(id, status, name, value)
end

-- Cuts a job of an older format anew. That voids every ticket, so it can happen only once.
-- `started` goes on counting, so that no new ticket equals a void one.
function commands.restart(id, block, ticket, format, blocks, chains, output_bytes)
  if holder(id, block) ~= ticket then return false end
  local record = key('job', id)
  for _, name in ipairs(redis.call('HKEYS', record .. ':attempts')) do
    local held = string.match(name, '^holder:(.*)')
    if held then release(id, held) end
  end
  redis.call('DEL', record .. ':waiting', record .. ':outputs', record .. ':attempts')
  redis.call('HSET', record, 'format', format, 'blocks', blocks, 'chains', chains, 'next', 0,
    'done', 0, 'seconds', 0)
  resize(record, RECORD_BYTES + redis.call('HSTRLEN', record, 'request') + output_bytes)
  wait_for_turn(id)
  return true
end

-- Frees the blocks whose ticket starts with `prefix`, as if they had never been claimed.
function commands.hand_back(prefix)
  for _, each in ipairs(held_by(prefix)) do
    release(each.id, each.block)
    make_ready(each.id, each.block)
  end
end

-- Returns the leases that ran out, whether a message is needed, and whether the worker is present.
function commands.reap(worker, lease_seconds, most_attempts, gave_up, queue)
  redis.call('ZREMRANGEBYSCORE', key('workers'), 0, now)
  forget_expired()
  local lost = {}
  for _, lease in ipairs(redis.call('ZRANGEBYSCORE', key('leases'), 0, now)) do
    local id, block = string.match(lease, '(.*):(.*)')
    release(id, block)
    if is_live(id) then
      table.insert(lost, lease)
      local attempts = redis.call('HINCRBY', key('job', id, 'attempts'), 'lost:' .. block, 1)
      if attempts >= tonumber(most_attempts) then
        finish(id, 'failed', 'error', gave_up)
      else
        make_ready(id, block)
      end
    end
  end
  local present_for = (redis.call('ZSCORE', key('workers'), worker) or now) - now
  local is_due = has_work() or present_for < 0.7 * lease_seconds
  return {lost, is_due and redis.call('LLEN', queue) == 0 and 1 or 0, present_for > 0 and 1 or 0}
end

function commands.leave(worker)
  commands.hand_back(worker)
  redis.call('ZREM', key('workers'), worker)
end
