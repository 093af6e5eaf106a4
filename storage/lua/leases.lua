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
  redis.call('HDEL', key('job', id, 'attempts'), 'holder:' .. block)
end

local function has_work()
  return redis.call('ZCARD', key('turns')) > 0
end

-- Adds to the time that the job has had, and returns whether it may go on.
local function charge(id, seconds, most_seconds, overrun)
  local spent = redis.call('HINCRBYFLOAT', key('job', id), 'seconds', seconds)
  return tonumber(spent) <= tonumber(most_seconds) or not finish(id, 'failed', 'error', overrun)
end

function commands.claim(worker, lease_seconds)
  local id = redis.call('ZPOPMIN', key('turns'))[1]
  if not id then return false end
  local record = key('job', id)
  local block = redis.call('LPOP', record .. ':waiting')
    or redis.call('HINCRBY', record, 'next', 1) - 1
  local ticket = worker .. ':' .. redis.call('HINCRBY', record, 'started', 1)
  redis.call('HSET', record .. ':attempts', 'holder:' .. block, ticket)
  redis.call('ZADD', key('leases'), now + lease_seconds, id .. ':' .. block)
  if redis.call('HSETNX', record, 'started_at', now) == 1 then set_status(id, 'running') end
  if fresh_blocks_left(id) + redis.call('LLEN', record .. ':waiting') > 0 then wait_for_turn(id) end
  return {id, block, ticket, field(id, 'request_id'), field(id, 'format'), has_work() and 1 or 0}
end

function commands.renew(id, block, ticket, seconds, most_seconds, overrun, lease_seconds)
  if holder(id, block) ~= ticket then return false end
  redis.call('ZADD', key('leases'), now + lease_seconds, id .. ':' .. block)
  return charge(id, seconds, most_seconds, overrun)
end

-- Returns whether another block became ready.
function commands.complete(id, block, ticket, seconds, most_seconds, overrun, output)
  if holder(id, block) ~= ticket then return false end
  release(id, block)
  if not charge(id, seconds, most_seconds, overrun) then return false end
  local record = key('job', id)
  local blocks, chains = tonumber(field(id, 'blocks')), tonumber(field(id, 'chains'))
  -- Filed under the format, so that no output of an older worker can ever be taken for it.
  redis.call('HSET', record .. ':outputs', field(id, 'format') .. ':' .. block, output)
  if redis.call('HINCRBY', record, 'done', 1) == blocks then
    make_ready(id, blocks)
  elseif chains > 0 and block + chains < blocks then
    make_ready(id, block + chains)
  else
    return false
  end
  return true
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

-- Returns the blocks whose holder's ticket starts with this, as if they had never been claimed.
function commands.hand_back(prefix)
  for _, lease in ipairs(redis.call('ZRANGE', key('leases'), 0, -1)) do
    local id, block = string.match(lease, '(.*):(.*)')
    if string.sub((holder(id, block) or '') .. ':', 1, #prefix + 1) == prefix .. ':' then
      release(id, block)
      make_ready(id, block)
    end
  end
end

-- Returns the leases that ran out, and whether work waits with no message to announce it.
function commands.reap(worker, lease_seconds, most_attempts, gave_up, queue)
  redis.call('ZREMRANGEBYSCORE', key('workers'), 0, now)
  redis.call('ZADD', key('workers'), now + lease_seconds, worker)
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
  return {lost, has_work() and redis.call('LLEN', queue) == 0 and 1 or 0}
end

function commands.leave(worker)
  commands.hand_back(worker)
  redis.call('ZREM', key('workers'), worker)
end
