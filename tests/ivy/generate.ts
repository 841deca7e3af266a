// Random programs, as trees for the model and as text for the parser.
// They are wired at random. A counted loop makes nets hot and recursion deep.

const LABELS = ["fn", "fn", "tup", "dup"];
const TOTAL = ["add", "sub", "mul", "eq", "ne", "lt", "le", "seq", "see"];
const PARTIAL = ["div", "rem", ..."shl shr rotl rotr and or xor add_high mul_high".split(" ").map((op) => `n32_${op}`)];
const EDGES = [2 ** 27, 2 ** 28 - 1, 2 ** 28, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1, 16777217];
const FLOATS = [0, 0.5, -7, 2 ** 24, Infinity, NaN];

const ERASER = { kind: "eraser" };
const natural = (value) => ({ kind: "natural", value });
const global = (name) => ({ kind: "global", name });
const variable = (name) => ({ kind: "variable", name });
const combinator = (name, left, right) => ({ kind: "combinator", name, left, right });
const call = (name, left, right, swapped = false) => ({ kind: "call", name, swapped, left, right });
const branch = (zero, other, right) => ({ kind: "branch", left: { kind: "branch", left: zero, right: other }, right });
const triple = (a, b, c) => combinator("tup", a, combinator("tup", b, c));

class NetBuilder {
  #holes = [];

  constructor(random, globals, style) {
    Object.assign(this, { random, globals, style });
  }

  number() {
    const { random } = this;
    if (random.chance(this.style.floats)) return { kind: "float", value: random.pick(FLOATS) };
    return natural(random.chance(0.2) ? random.pick(EDGES) : random.below(4));
  }

  nilary() {
    const { random, globals } = this;
    if (globals.length > 0 && random.chance(0.5)) return global(random.pick(globals));
    return random.chance(0.25) ? ERASER : this.number();
  }

  /** Becomes one end of a wire in `finish`. */
  hole() {
    this.#holes.push({ kind: "eraser" });
    return this.#holes.at(-1);
  }

  tree(depth) {
    const { random } = this;
    if (depth === 0 || random.chance(0.2)) return random.chance(this.style.wires) ? this.hole() : this.nilary();
    const child = () => this.tree(depth - 1);
    const choice = random.below(10);
    if (choice < this.style.combinators) return combinator(random.pick(this.style.labels), child(), child());
    if (random.chance(0.75)) {
      const name = random.pick(random.chance(this.style.partial) ? PARTIAL : TOTAL);
      return call(name, random.chance(0.5) ? this.number() : child(), child(), random.chance(0.3));
    }
    return random.chance(0.7) ? branch(this.nilary(), this.nilary(), child()) : branch(child(), child(), child());
  }

  pairs(most) {
    const { random } = this;
    const side = () => random.chance(0.5) ? this.nilary() : this.tree(2);
    return Array.from({ length: random.below(most + 1) }, () => [side(), this.tree(3)]);
  }

  finish(root, pairs) {
    const holes = this.#holes;
    const take = () => holes.splice(this.random.below(holes.length), 1)[0];
    while (holes.length >= 2) {
      const wire = variable(`w${holes.length}`);
      Object.assign(take(), wire);
      Object.assign(take(), wire);
    }
    return { root, pairs };
  }
}

/** Adds a net `fn(rounds state)` that does something random to its state in each round. */
function addLoop(nets, name, builder) {
  const next = variable("next");
  const [last, step] = [builder(), builder()];
  nets.set(`${name}::last`, last.finish(combinator("fn", ERASER, last.tree(2)), last.pairs(1)));
  const pairs = step.pairs(2);
  const recursion = [global(name), combinator("fn", next, step.tree(2))];
  pairs.splice(step.random.below(pairs.length + 1), 0, recursion);
  nets.set(`${name}::step`, step.finish(combinator("fn", call("sub", natural(1), next), step.tree(2)), pairs));
  addLoopHead(nets, name);
}

/** Adds such a net whose state is three numbers, which may change their types from round to round. */
function addArithmeticLoop(nets, name, builder) {
  const { random, style } = builder;
  const next = variable("next");
  const numbers = ["a", "b", "c"].map(variable);
  const root = combinator("fn", call("sub", natural(1), next), triple(...numbers));
  const pairs = [];
  const take = () => numbers.length > 0 ? numbers.splice(random.below(numbers.length), 1)[0] : builder.number();
  for (let count = 0; count < 8; count++) {
    const [source, result, twin] = [take(), variable(`r${count}`), variable(`t${count}`)];
    const operand = () => random.chance(0.5) ? take() : builder.number();
    const extrinsic = random.pick(random.chance(2 * style.partial) ? PARTIAL : TOTAL);
    const made = random.chance(0.9) ? combinator("dup", result, twin) : result;
    const node = random.chance(0.1)
      ? branch(builder.number(), builder.number(), made)
      : call(extrinsic, operand(), made, random.chance(0.5));
    pairs.push([source, node]);
    numbers.push(...(made === result ? [result] : [result, twin]));
  }
  const recursion = [global(name), combinator("fn", next, triple(take(), take(), take()))];
  nets.set(`${name}::step`, { root, pairs: [...pairs, ...numbers.map((unused) => [unused, ERASER]), recursion] });
  const seen = [0, 1, 2].map((place) => call("see", natural(place), ERASER));
  nets.set(`${name}::last`, { root: combinator("fn", ERASER, triple(...seen)), pairs: [] });
  addLoopHead(nets, name);
}

function addLoopHead(nets, name) {
  const [n, m, state] = ["n", "m", "state"].map(variable);
  nets.set(name, {
    root: combinator("fn", combinator("dup", n, m), state),
    pairs: [[n, branch(global(`${name}::last`), global(`${name}::step`), combinator("fn", m, state))]],
  });
}

/** Gives the nets by name. They may call the host function `see`. With `rounds`, they have a loop that long. */
export function generateProgram(random, rounds = 0) {
  const style = {
    labels: random.pick([LABELS, LABELS, ["fn"]]),
    combinators: random.pick([2, 6, 9]),
    floats: random.pick([0, 0.05, 0.3]),
    partial: random.pick([0, 0.3]),
    wires: random.pick([0.3, 0.6, 0.9]),
  };
  const nets = new Map();
  const names = Array.from({ length: 1 + random.below(5) }, (_, index) => `::g${index}`);
  const isRecursive = random.chance(0.2);
  names.forEach((name, index) => {
    const net = new NetBuilder(random, isRecursive ? names : names.slice(0, index), style);
    nets.set(name, net.finish(net.tree(3), net.pairs(3)));
  });
  const builder = () => new NetBuilder(random, names, style);
  const main = builder();
  const pairs = [[global(names.at(-1)), main.tree(3)], ...main.pairs(3)];
  if (rounds > 0 && random.chance(0.4)) {
    addArithmeticLoop(nets, "::loop", builder());
    const start = triple(main.number(), main.number(), main.number());
    pairs.push([global("::loop"), combinator("fn", natural(rounds), start)]);
  } else if (rounds > 0) {
    addLoop(nets, "::loop", builder);
    pairs.push([global("::loop"), combinator("fn", natural(rounds), main.tree(2))]);
  }
  return nets.set("::main", main.finish(ERASER, pairs));
}

function treeText(tree) {
  const inside = (...trees) => `(${trees.map(treeText).join(" ")})`;
  switch (tree.kind) {
    case "eraser":
      return "_";
    case "natural":
      return String(tree.value);
    case "float":
      return `${tree.value < 0 ? "" : "+"}${tree.value}`;
    case "combinator":
      return tree.name + inside(tree.left, tree.right);
    case "call":
      return `@${tree.name}${tree.swapped ? "$" : ""}${inside(tree.left, tree.right)}`;
    case "branch":
      return `?${inside(tree.left.left, tree.left.right, tree.right)}`;
    default:
      return tree.name;
  }
}

export function programText(nets) {
  return [...nets].map(([name, { root, pairs }]) => {
    const lines = [treeText(root), ...pairs.map((pair) => pair.map(treeText).join(" = "))];
    return `${name} {\n  ${lines.join("\n  ")}\n}\n`;
  }).join("");
}
