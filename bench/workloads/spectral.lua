local function entry(i, j)
  return 1.0 / ((i + j) * (i + j + 1) // 2 + i + 1)
end

local function times(v)
  local result = {}
  for i = 1, #v do
    local sum = 0.0
    for j = 1, #v do sum = sum + entry(i - 1, j - 1) * v[j] end
    result[i] = sum
  end
  return result
end

local function times_transposed(v)
  local result = {}
  for i = 1, #v do
    local sum = 0.0
    for j = 1, #v do sum = sum + entry(j - 1, i - 1) * v[j] end
    result[i] = sum
  end
  return result
end

local function apply(v) return times_transposed(times(v)) end

local function dot(u, v)
  local sum = 0.0
  for i = 1, #u do sum = sum + u[i] * v[i] end
  return sum
end

function main(n)
  local v = {}
  for i = 1, n do v[i] = 1.0 end
  for _ = 1, 19 do v = apply(v) end
  return math.sqrt(dot(apply(v), v) / dot(v, v))
end
