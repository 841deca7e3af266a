local byte = string.byte

local function line(i)
  return "item-" .. i .. (i % 3 == 0 and ";\n" or ", ")
end

function main(count)
  local lines = {}
  for i = 0, count - 1 do lines[i + 1] = line(i) end
  local text, digits = table.concat(lines), 0
  for i = 1, #text do
    local c = byte(text, i)
    if c >= 48 and c <= 57 then digits = digits + c - 48 end
  end
  return digits
end
