-- What the API does with jobs.

local function unfinished()
  return redis.call('ZCARD', key('jobs', 'queued')) + redis.call('ZCARD', key('jobs', 'running'))
end

function commands.find(idempotency_key)
  forget_expired()
  return redis.call('HGET', key('idempotency'), idempotency_key)
end

-- Room for the blocks' outputs is set aside now, so that an accepted job cannot overfill the store.
-- The arguments after that are the record's other fields and values.
function commands.submit(id, idempotency_key, most_jobs, most_bytes, request, output_bytes, ...)
  local earlier = commands.find(idempotency_key)
  if earlier then return {'stored', earlier} end
  if unfinished() >= tonumber(most_jobs) then return {'queue_full'} end
  local record, bytes = key('job', id), RECORD_BYTES + #request + output_bytes
  if stored_bytes() + bytes > tonumber(most_bytes) then return {'store_full'} end

  local position = redis.call('INCR', key('submitted'))
  redis.call('HSET', record, 'id', id, 'position', position, 'created_at', now, 'request', request,
    'idempotency_key', idempotency_key, 'next', 0, 'started', 0, 'done', 0, ...)
  resize(record, bytes)
  set_status(id, 'queued')
  redis.call('ZADD', key('jobs'), position, id)
  redis.call('ZADD', key('turns'), now, id)
  if idempotency_key ~= '' then redis.call('HSET', key('idempotency'), idempotency_key, id) end
  return {'stored', id}
end

function commands.read(id, ...)
  forget_expired()
  return redis.call('HMGET', key('job', id), ...)
end

function commands.list(status, before, count, ...)
  forget_expired()
  local index, page = status == '' and key('jobs') or key('jobs', status), {}
  for i, id in ipairs(redis.call('ZREVRANGEBYSCORE', index, '(' .. before, 0, 'LIMIT', 0, count)) do
    page[i] = redis.call('HMGET', key('job', id), ...)
  end
  return page
end

function commands.cancel(id)
  return finish(id, 'cancelled')
end

function commands.statistics()
  return {
    redis.call('ZCARD', key('jobs', 'queued')),
    redis.call('ZCARD', key('jobs', 'running')),
    redis.call('ZCOUNT', key('workers'), now, '+inf'),
    stored_bytes(),
    redis.call('HGETALL', key('outcomes')),
  }
end
