-- A job's life, shared by the API's and the workers' scripts.
--
-- job:ID            a hash: the record. Until the job ends it also holds the request
-- job:ID:waiting    blocks that are ready to run, besides the fresh ones from `next` on
-- job:ID:outputs    a hash: the output of each finished block
-- job:ID:attempts   a hash: who holds each running block and since when, and how often each was lost
-- jobs, jobs:STATUS ids in the order of submission
-- turns             the jobs with a block to run, by whose turn is next
-- leases            ID:BLOCK for each running block, by when its lease runs out
-- workers           the workers that ran a task lately, by when they cease to count as present
-- expiries          ended jobs, by when they are forgotten

-- What a record costs beyond its request, outputs and result.
local RECORD_BYTES = 1000

local function field(id, name)
  return redis.call('HGET', key('job', id), name)
end

local function is_live(id)
  local status = field(id, 'status')
  return status == 'queued' or status == 'running'
end

local function set_status(id, status)
  local before = field(id, 'status')
  if before then redis.call('ZREM', key('jobs', before), id) end
  redis.call('ZADD', key('jobs', status), field(id, 'position'), id)
  redis.call('HSET', key('job', id), 'status', status)
end

-- The only way a job ends, and it can happen only once. `name` is 'result' or 'error'.
local function finish(id, status, name, value)
  if not is_live(id) then return false end
  local record, expiry = key('job', id), now + field(id, 'retention')
  set_status(id, status)
  redis.call('HSET', record, 'finished_at', now, 'expires_at', expiry)
  if name then redis.call('HSET', record, name, value) end
  redis.call('HDEL', record, 'request')
  redis.call('DEL', record .. ':waiting', record .. ':outputs', record .. ':attempts')
  resize(record, RECORD_BYTES + (name and #value or 0))
  redis.call('ZREM', key('turns'), id)
  redis.call('ZADD', key('expiries'), expiry, id)
  redis.call('HINCRBY', key('outcomes'), field(id, 'kind') .. ':' .. status, 1)
  return true
end

-- Redis's own expiry would leave the lists and the byte count wrong, so it is not used.
local function forget_expired()
  for _, id in ipairs(redis.call('ZRANGEBYSCORE', key('expiries'), 0, now, 'LIMIT', 0, 1000)) do
    redis.call('ZREM', key('jobs', field(id, 'status')), id)
    redis.call('ZREM', key('jobs'), id)
    redis.call('ZREM', key('expiries'), id)
    redis.call('HDEL', key('idempotency'), field(id, 'idempotency_key'))
    remove(key('job', id))
  end
end
