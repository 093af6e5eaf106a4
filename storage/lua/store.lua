-- What every script starts with. Times are the store's own, so that machines need not agree.

local commands = {}

local function key(...)
  return 'fuzzlife:' .. table.concat({...}, ':')
end

local clock = redis.call('TIME')
local now = clock[1] + clock[2] / 1e6

local function stored_bytes()
  return tonumber(redis.call('GET', key('stored_bytes')) or 0)
end

local function size_of(record)
  return tonumber(redis.call('HGET', record, 'bytes') or 0)
end

-- Notes a record's new size, in the record and in the total.
local function resize(record, bytes)
  redis.call('INCRBY', key('stored_bytes'), string.format('%d', bytes - size_of(record)))
  redis.call('HSET', record, 'bytes', bytes)
end

local function remove(record)
  resize(record, 0)
  redis.call('DEL', record)
end
