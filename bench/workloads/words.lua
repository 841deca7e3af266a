function main(text)
  local counts, score = {}, 0
  for word in text:gmatch("[^ ]+") do counts[word] = (counts[word] or 0) + 1 end
  for _, count in pairs(counts) do score = score + count * count end
  return score
end
