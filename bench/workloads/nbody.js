const dt = 0.01;

function planet(radius, tilt, mass) {
  return { x: radius, y: 0, z: tilt, vx: 0, vy: Math.sqrt(40 / radius), vz: 0, mass };
}

function advance(bodies) {
  for (const body of bodies) {
    for (const other of bodies) {
      if (other === body) continue;
      const dx = other.x - body.x;
      const dy = other.y - body.y;
      const dz = other.z - body.z;
      const square = dx * dx + dy * dy + dz * dz;
      const scale = dt * other.mass / (square * Math.sqrt(square));
      body.vx += dx * scale;
      body.vy += dy * scale;
      body.vz += dz * scale;
    }
  }
  for (const body of bodies) {
    body.x += dt * body.vx;
    body.y += dt * body.vy;
    body.z += dt * body.vz;
  }
}

export function main(steps) {
  const sun = { x: 0, y: 0, z: 0, vx: 0, vy: 0, vz: 0, mass: 40 };
  const bodies = [
    sun,
    planet(5.2, 0.1, 0.038),
    planet(9.5, -0.4, 0.011),
    planet(19.2, 0.2, 0.002),
    planet(30.1, 0.9, 0.002),
  ];
  for (let step = 0; step < steps; step++) advance(bodies);
  return bodies.reduce((energy, b) => energy + 0.5 * b.mass * (b.vx * b.vx + b.vy * b.vy + b.vz * b.vz), 0);
}
