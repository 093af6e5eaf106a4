-- dataset:NAME  a hash: format, summary, version, dataset
-- datasets      every name, in order

function commands.put(name, format, summary, version, dataset, most_bytes)
  local record, bytes = key('dataset', name), #summary + #dataset
  local growth = bytes - size_of(record)
  if growth > 0 and stored_bytes() + growth > tonumber(most_bytes) then return 'full' end
  redis.call('HSET', record, 'format', format, 'summary', summary, 'version', version,
    'dataset', dataset)
  resize(record, bytes)
  return redis.call('ZADD', key('datasets'), 0, name) == 1 and 'created' or 'replaced'
end

function commands.delete(name)
  remove(key('dataset', name))
  return redis.call('ZREM', key('datasets'), name)
end

function commands.list(after, count)
  local page = {}
  local names = redis.call('ZRANGEBYLEX', key('datasets'), '(' .. after, '+', 'LIMIT', 0, count)
  for i, name in ipairs(names) do
    page[i] = redis.call('HMGET', key('dataset', name), 'format', 'summary')
  end
  return page
end
