local function build(depth)
  if depth == 0 then return {} end
  return { build(depth - 1), build(depth - 1) }
end

local function count(tree)
  if not tree then return 0 end
  return 1 + count(tree[1]) + count(tree[2])
end

function main(rounds)
  local total = 0
  for _ = 1, rounds do total = total + count(build(14)) end
  return total
end
