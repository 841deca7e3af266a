local function compose(f, g) return function(x) return g(f(x)) end end
local function scale(factor) return function(x) return x * factor end end
local function shift(amount) return function(x) return x + amount end end

local function map(f, items)
  local result = {}
  for i = 1, #items do result[i] = f(items[i]) end
  return result
end

local function filter(keep, items)
  local result, count = {}, 0
  for i = 1, #items do
    if keep(items[i]) then
      count = count + 1
      result[count] = items[i]
    end
  end
  return result
end

local function fold(total, f, items)
  for i = 1, #items do total = f(total, items[i]) end
  return total
end

local function round_total(numbers, k)
  local moved = map(compose(scale(k), shift(7)), numbers)
  local kept = filter(function(x) return x % 3 ~= k % 3 end, moved)
  return fold(0, function(sum, x) return sum + x end, map(function(x) return x % 1000 * k end, kept))
end

function main(rounds)
  local numbers, total = {}, 0
  for i = 0, 9999 do numbers[i + 1] = i * 37 % 10007 end
  for k = 0, rounds - 1 do total = total + round_total(numbers, k) end
  return total
end
