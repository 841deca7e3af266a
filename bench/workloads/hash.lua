-- 64-bit FNV-1a
local byte = string.byte

function main(text)
  local hash = 0xcbf29ce484222325
  for i = 1, #text do hash = (hash ~ byte(text, i)) * 1099511628211 end
  return hash & 0xffffffffffff
end
