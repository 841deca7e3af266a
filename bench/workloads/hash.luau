-- 64-bit FNV-1a, in two 32-bit halves, since Luau's numbers are floats. The prime is 2^40 + 435.
function main(text)
  local high, low = 0xcbf29ce4, 0x84222325
  for i = 1, #text do
    local mixed = bit32.bxor(low, string.byte(text, i))
    local product = mixed * 435
    high = (high * 435 + mixed * 256 + product // 4294967296) % 4294967296
    low = product % 4294967296
  end
  return high % 65536 * 4294967296 + low
end
