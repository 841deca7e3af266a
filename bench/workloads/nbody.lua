local dt, sqrt = 0.01, math.sqrt

local function planet(radius, tilt, mass)
  return { x = radius, y = 0.0, z = tilt, vx = 0.0, vy = sqrt(40.0 / radius), vz = 0.0, mass = mass }
end

local function advance(bodies)
  for i = 1, #bodies do
    local body = bodies[i]
    local x, y, z, vx, vy, vz = body.x, body.y, body.z, body.vx, body.vy, body.vz
    for j = 1, #bodies do
      if i ~= j then
        local other = bodies[j]
        local dx, dy, dz = other.x - x, other.y - y, other.z - z
        local square = dx * dx + dy * dy + dz * dz
        local scale = dt * other.mass / (square * sqrt(square))
        vx, vy, vz = vx + dx * scale, vy + dy * scale, vz + dz * scale
      end
    end
    body.vx, body.vy, body.vz = vx, vy, vz
  end
  for i = 1, #bodies do
    local body = bodies[i]
    body.x, body.y, body.z = body.x + dt * body.vx, body.y + dt * body.vy, body.z + dt * body.vz
  end
end

function main(steps)
  local sun = { x = 0.0, y = 0.0, z = 0.0, vx = 0.0, vy = 0.0, vz = 0.0, mass = 40.0 }
  local bodies = { sun, planet(5.2, 0.1, 0.038), planet(9.5, -0.4, 0.011), planet(19.2, 0.2, 0.002), planet(30.1, 0.9, 0.002) }
  for _ = 1, steps do advance(bodies) end
  local energy = 0.0
  for _, b in ipairs(bodies) do energy = energy + 0.5 * b.mass * (b.vx * b.vx + b.vy * b.vy + b.vz * b.vz) end
  return energy
end
