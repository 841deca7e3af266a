// As solver.iris. The domains are copied for each guess, and narrowed in place.
const only = (value) => 1 << value;
const span = (low, high) => high < low ? 0 : (1 << (high + 1)) - (1 << low);
const has = (value, domain) => (domain & only(value)) !== 0;
const isFixed = (domain) => (domain & (domain - 1)) === 0;
const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);

function size(domain) {
  let total = 0;
  for (; domain !== 0; domain &= domain - 1) total++;
  return total;
}

function lowest(domain) {
  let value = 0;
  while (!has(value, domain)) value++;
  return value;
}

function highest(domain) {
  let value = 0;
  for (; domain > 1; domain >>= 1) value++;
  return value;
}

/** Each of these gives false once a domain is empty. */
function narrow(variable, allowed, { domains, changed }) {
  const after = domains[variable] & allowed;
  if (after === domains[variable]) return true;
  domains[variable] = after;
  changed.push(variable);
  return after !== 0;
}

const exclude = (variable, value, store) => value < 0 || value > 29 || narrow(variable, ~only(value), store);

function reviseDiffer({ x, y, offset }, store) {
  const { domains } = store;
  if (isFixed(domains[y])) return exclude(x, lowest(domains[y]) + offset, store);
  return !isFixed(domains[x]) || exclude(y, lowest(domains[x]) - offset, store);
}

function reviseBefore({ x, y, gap }, store) {
  const earliest = lowest(store.domains[x]) + gap;
  const latest = highest(store.domains[y]) - gap;
  return narrow(x, span(0, latest), store) && narrow(y, span(earliest, 29), store);
}

function reviseDistinct({ variables }, store) {
  const { domains } = store;
  let taken = 0;
  let possible = 0;
  for (const variable of variables) {
    const domain = domains[variable];
    possible |= domain;
    if (!isFixed(domain)) continue;
    if ((taken & domain) !== 0) return false;
    taken |= domain;
  }
  if (size(possible) < variables.length) return false;
  for (const variable of variables) {
    if (!isFixed(domains[variable]) && !narrow(variable, ~taken, store)) return false;
  }
  return true;
}

function reviseSum({ variables, total }, store) {
  const { domains } = store;
  let least = 0;
  let most = 0;
  for (const variable of variables) {
    least += lowest(domains[variable]);
    most += highest(domains[variable]);
  }
  if (total < least || total > most) return false;
  for (const variable of variables) {
    const low = Math.max(0, total - most + highest(domains[variable]));
    const high = Math.min(29, total - least + lowest(domains[variable]));
    if (!narrow(variable, span(low, high), store)) return false;
  }
  return true;
}

function reviseExactly({ variables, value, wanted }, store) {
  const open = [];
  let sure = 0;
  for (const variable of variables) {
    if (!has(value, store.domains[variable])) continue;
    if (isFixed(store.domains[variable])) sure++;
    else open.push(variable);
  }
  if (sure > wanted || sure + open.length < wanted) return false;
  if (sure === wanted) return open.every((variable) => exclude(variable, value, store));
  return sure + open.length > wanted || open.every((variable) => narrow(variable, only(value), store));
}

function revise(constraint, store) {
  switch (constraint.kind) {
    case "differ":
      return reviseDiffer(constraint, store);
    case "before":
      return reviseBefore(constraint, store);
    case "distinct":
      return reviseDistinct(constraint, store);
    case "sum":
      return reviseSum(constraint, store);
    case "exactly":
      return reviseExactly(constraint, store);
  }
}

function propagate(watchers, store) {
  while (store.changed.length > 0) {
    for (const constraint of watchers[store.changed.pop()]) {
      if (!revise(constraint, store)) return null;
    }
  }
  return store.domains;
}

function chooseVariable(domains) {
  let best = -1;
  let fewest = Infinity;
  for (let variable = 0; variable < domains.length; variable++) {
    if (isFixed(domains[variable])) continue;
    const count = size(domains[variable]);
    if (count >= fewest) continue;
    best = variable;
    fewest = count;
  }
  return best;
}

function search(watchers, wanted, domains, tally) {
  if (domains === null) return void tally.dead_ends++;
  const variable = chooseVariable(domains);
  if (variable < 0) {
    tally.solutions++;
    tally.first ??= domains.map(lowest);
    return;
  }
  const last = highest(domains[variable]);
  for (let value = lowest(domains[variable]); value <= last && tally.solutions < wanted; value++) {
    if (!has(value, domains[variable])) continue;
    const store = { domains: domains.slice(), changed: [] };
    narrow(variable, only(value), store);
    tally.guesses++;
    search(watchers, wanted, propagate(watchers, store), tally);
  }
}

function solve(wanted, { domains, constraints }) {
  const watchers = domains.map(() => []);
  for (const constraint of constraints) {
    for (const variable of constraint.variables ?? [constraint.x, constraint.y]) watchers[variable].push(constraint);
  }
  const tally = { solutions: 0, guesses: 0, dead_ends: 0, first: null };
  search(watchers, wanted, propagate(watchers, { domains, changed: range(0, domains.length).reverse() }), tally);
  return tally;
}

function holds(values, { kind, x, y, offset, gap, variables, total, value, wanted }) {
  if (kind === "differ") return values[x] !== values[y] + offset;
  if (kind === "before") return values[x] + gap <= values[y];
  const chosen = variables.map((variable) => values[variable]);
  if (kind === "exactly") return chosen.filter((each) => each === value).length === wanted;
  return kind === "sum" ? chosen.reduce((a, b) => a + b) === total : new Set(chosen).size === chosen.length;
}

const distinct = (variables) => ({ kind: "distinct", variables });
const rowsOf = (width) => range(0, width).map((row) => range(row * width, row * width + width));
const columnsOf = (width) => range(0, width).map((column) => range(0, width).map((row) => row * width + column));
const drawGrid = (width) => (values) =>
  range(0, values.length / width).map((row) => values.slice(row * width, (row + 1) * width).join(" "));

function sudoku({ clues }) {
  function box(number) {
    const corner = Math.floor(number / 3) * 27 + number % 3 * 3;
    return range(0, 9).map((cell) => corner + Math.floor(cell / 3) * 9 + cell % 3);
  }
  return {
    domains: Array.from(clues, (c) => c === "." ? span(1, 9) : only(Number(c))),
    constraints: [...rowsOf(9), ...columnsOf(9), ...range(0, 9).map(box)].map(distinct),
    draw: drawGrid(9),
  };
}

function queens({ count }) {
  const diagonals = (x) =>
    range(x + 1, count).flatMap((y) => [y - x, x - y].map((offset) => ({ kind: "differ", x, y, offset })));
  return {
    domains: range(0, count).map(() => span(0, count - 1)),
    constraints: [distinct(range(0, count)), ...range(0, count).flatMap(diagonals)],
    draw: (values) => values.map((column) => `${".".repeat(column)}Q${".".repeat(count - column - 1)}`),
  };
}

function magic({ width }) {
  const cells = width * width;
  const total = width * (cells + 1) / 2;
  const falling = range(0, width).map((n) => n * width + n);
  const rising = range(0, width).map((n) => n * width + width - 1 - n);
  const lines = [...rowsOf(width), ...columnsOf(width), falling, rising];
  return {
    domains: range(0, cells).map(() => span(1, cells)),
    constraints: [distinct(range(0, cells)), ...lines.map((variables) => ({ kind: "sum", variables, total }))],
    draw: drawGrid(width),
  };
}

function timetable({ talks, slots }) {
  const numbers = range(0, talks.length);
  const byTitle = new Map(talks.map((talk, number) => [talk.title, number]));
  const apart = (key) => [...Map.groupBy(numbers, (number) => talks[number][key]).values()].map(distinct);
  const orders = numbers.filter((y) => talks[y].after !== null)
    .map((y) => ({ kind: "before", x: byTitle.get(talks[y].after), y, gap: 1 }));
  return {
    domains: talks.map((talk) => span(talk.earliest, slots - 1)),
    constraints: [...apart("speaker"), ...apart("room"), ...orders],
    draw: (values) =>
      numbers.toSorted((a, b) => values[a] - values[b])
        .map((number) => `${values[number]}: ${talks[number].title} in ${talks[number].room}`),
  };
}

function colouring({ regions, borders, colours }) {
  const numbers = new Map(regions.map((name, number) => [name, number]));
  return {
    domains: regions.map(() => span(0, colours.length - 1)),
    constraints: borders.map(([a, b]) => ({ kind: "differ", x: numbers.get(a), y: numbers.get(b), offset: 0 })),
    draw: (values) =>
      colours.map((name, colour) => `${name}: ${regions.filter((_, number) => values[number] === colour).join(", ")}`),
  };
}

function roster({ people, days, days_off, cover }) {
  const exactly = (variables, value, wanted) => ({ kind: "exactly", variables, value, wanted });
  function covered(day) {
    const everyone = range(0, people).map((person) => person * days + day);
    return cover.map((wanted, index) => exactly(everyone, index + 1, wanted));
  }
  const rested = (person) => exactly(range(person * days, (person + 1) * days), 0, days_off);
  return {
    domains: range(0, people * days).map(() => span(0, cover.length)),
    constraints: [...range(0, days).flatMap(covered), ...range(0, people).map(rested)],
    draw: drawGrid(days),
  };
}

const PUZZLES = { sudoku, queens, magic, timetable, colouring, roster };

function answer(puzzle) {
  const problem = PUZZLES[puzzle.kind](puzzle);
  const { first, ...counts } = solve(puzzle.wanted, problem);
  if (first !== null && !problem.constraints.every((constraint) => holds(first, constraint))) {
    throw new Error("the answer breaks a constraint");
  }
  return { kind: puzzle.kind, ...counts, picture: first === null ? [] : problem.draw(first) };
}

export function main(puzzles) {
  const answers = puzzles.map(answer);
  return {
    answers,
    guesses: answers.reduce((total, a) => total + a.guesses, 0),
    hardest: answers.reduce((most, a) => a.dead_ends > most.dead_ends ? a : most).kind,
  };
}
