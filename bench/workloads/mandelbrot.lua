local function escape(cr, ci)
  local zr, zi, i = 0.0, 0.0, 0
  while i < 100 and zr * zr + zi * zi <= 4.0 do
    zr, zi = zr * zr - zi * zi + cr, 2.0 * zr * zi + ci
    i = i + 1
  end
  return i
end

function main(size)
  local total = 0
  for y = 0, size - 1 do
    for x = 0, size - 1 do total = total + escape(3.0 * x / size - 2.0, 2.0 * y / size - 1.0) end
  end
  return total
end
