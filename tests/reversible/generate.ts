// Random well-typed programs. Each piece carries its text, its inverse's text and its meaning on plain trees,
// so the machine is compared with a model that knows nothing of tags, words or contexts.

const ZERO = { kind: "0" };
const ONE = { kind: "1" };
const NAT = { kind: "nat" };
const sum = (a, b) => ({ kind: "+", a, b });
const product = (a, b) => ({ kind: "*", a, b });
const list = (a) => ({ kind: "list", a });
const fraction = (a) => ({ kind: "1/", a });
const left = (value) => ({ tag: "left", value });
const right = (value) => ({ tag: "right", value });
const isLeft = (value) => value.tag === "left";

function typeText({ kind, a, b }) {
  if (b) return `(${typeText(a)} ${kind} ${typeText(b)})`;
  return a ? `${kind} ${typeText(a)}` : kind;
}

const sameType = (a, b) => typeText(a) === typeText(b);
const isEmpty = ({ kind, a, b }) => kind === "0" || (kind === "+" && isEmpty(a) && isEmpty(b));

function randomType(random, depth, withLists = true) {
  if (depth === 0 || random.chance(0.15)) return random.pick([ONE, NAT, sum(ONE, ONE), sum(NAT, NAT)]);
  const part = () => randomType(random, depth - 1, withLists);
  if (withLists && random.chance(0.15)) return list(part());
  return random.pick([sum, product])(part(), part());
}

function randomValue(random, { kind, a, b }) {
  if (kind === "1") return null;
  if (kind === "nat") return random.pick([0, 0, 1, 2, random.below(1000)]);
  if (kind === "list") return Array.from({ length: random.below(4) }, () => randomValue(random, a));
  if (kind === "*") return [randomValue(random, a), randomValue(random, b)];
  return isEmpty(b) || (!isEmpty(a) && random.chance(0.5))
    ? left(randomValue(random, a))
    : right(randomValue(random, b));
}

function constantText(value) {
  if (value === null) return "()";
  if (value === 1) return "fold right fold left ()";
  if (typeof value === "number") return String(value);
  if (Array.isArray(value)) return `(${value.map(constantText).join(", ")})`;
  return `${value.tag} ${constantText(value.value)}`;
}

function hostValue({ kind, a, b }, value) {
  if (kind === "1/") return hostValue(a, value);
  if (kind === "list") return value.map((element) => hostValue(a, element));
  if (kind === "*") return [hostValue(a, value[0]), hostValue(b, value[1])];
  if (kind !== "+") return value;
  if (a === ONE && b === ONE) return !isLeft(value);
  if (a === NAT && b === NAT) return isLeft(value) ? -value.value - 1 : value.value;
  return { tag: value.tag, value: hostValue(isLeft(value) ? a : b, value.value) };
}

const piece = (text, inverse, type, run) => ({ text, inverse, type, run });

function primitives(type) {
  const { kind, a, b } = type;
  const found = [piece("id", "id", type, (v) => v)];
  const add = (...fields) => found.push(piece(...fields));
  if (kind === "nat") add("ufold", "fold", sum(ONE, NAT), (n) => n === 0 ? left(null) : right(n - 1));
  if (kind === "list") {
    const uncons = (v) => v.length === 0 ? left(null) : right([v[0], v.slice(1)]);
    add(`ufold:${typeText(type)}`, `fold:${typeText(type)}`, sum(ONE, product(a, type)), uncons);
  }
  if (kind === "+") {
    add("swaps", "swaps", sum(b, a), (v) => isLeft(v) ? right(v.value) : left(v.value));
    if (a === ZERO) add("zeroe", "zeroi", b, (v) => v.value);
    if (a === ONE && b === NAT) add("fold", "ufold", NAT, (v) => isLeft(v) ? 0 : v.value + 1);
    if (a.kind === "+") {
      const run = (v) => !isLeft(v) ? right(v) : isLeft(v.value) ? v.value : right(left(v.value.value));
      add("assrs", "assls", sum(a.a, sum(a.b, b)), run);
    }
    if (b.kind === "+") {
      const run = (v) => isLeft(v) ? left(v) : isLeft(v.value) ? left(right(v.value.value)) : v.value;
      add("assls", "assrs", sum(sum(a, b.a), b.b), run);
    }
    if (a.kind === "*" && b.kind === "*" && sameType(a.b, b.b)) {
      add("fact", "dist", product(sum(a.a, b.a), a.b), ({ tag, value: [x, y] }) => [{ tag, value: x }, y]);
    }
  }
  if (kind === "*") {
    add("swapp", "swapp", product(b, a), ([x, y]) => [y, x]);
    if (a === ONE) add("unite", "uniti", b, ([, y]) => y);
    if (a.kind === "*") add("assrp", "asslp", product(a.a, product(a.b, b)), ([[x, y], z]) => [x, [y, z]]);
    if (b.kind === "*") add("asslp", "assrp", product(product(a, b.a), b.b), ([x, [y, z]]) => [[x, y], z]);
    if (a.kind === "+") {
      add("dist", "fact", sum(product(a.a, b), product(a.b, b)), ([{ tag, value }, y]) => ({ tag, value: [value, y] }));
    }
  }
  return found;
}

/** Ways to write `expn`, so that the machine also turns inside products and inside calls of both kinds. */
const OPENERS = [
  ["expn", "coln"],
  ["open", "close"],
  ["uncall close", "uncall open"],
  [
    "uniti swapp (* expn, id) dist (+ swapp unite, swapp unite)",
    "(+ uniti, uniti) (+ swapp, swapp) fact (* coln, id) swapp unite",
  ],
  [
    "uniti (* id, open) swapp dist (+ swapp unite, swapp unite)",
    "(+ uniti swapp, uniti swapp) fact swapp (* id, close) unite",
  ],
];
const TURNS = "open: 0 <-> -?a + ?a\nopen = expn.\nclose: -?a + ?a <-> 0\nclose = coln:?a.";
const LONGEST_TYPE = 300;

class Generator {
  definitions = [TURNS];

  constructor(random) {
    this.random = random;
  }

  sequence(type, depth, length = this.random.below(4)) {
    const pieces = [];
    while (pieces.length < length && typeText(type).length < LONGEST_TYPE) {
      pieces.push(this.term(type, depth));
      type = pieces.at(-1).type;
    }
    const separator = this.random.pick([" ", "; ", "\n"]);
    const text = pieces.map((each) => each.text).join(separator);
    const inverse = pieces.map((each) => each.inverse).reverse().join(separator);
    return piece(text, inverse, type, (value) => pieces.reduce((v, each) => each.run(v), value));
  }

  term(type, depth) {
    const { random } = this;
    if (depth > 0) {
      if (type.b && random.chance(0.3)) return this.combinator(type, depth - 1);
      if (random.chance(0.15)) return this.call(type, depth - 1);
      if (random.chance(0.1)) return this.loop(type, depth - 1);
    }
    if (type === ONE && random.chance(0.5)) {
      const held = randomType(random, 2, false);
      const value = randomValue(random, held);
      const text = constantText(value);
      return piece(`expf:${text}`, `colf:${text}`, product(fraction(held), held), () => [value, value]);
    }
    if (random.chance(0.05)) return piece("zeroi", "zeroe", sum(ZERO, type), right);
    if (random.chance(0.05)) return piece("uniti", "unite", product(ONE, type), (v) => [null, v]);
    return random.pick(primitives(type));
  }

  combinator({ kind, a, b }, depth) {
    const [first, second] = [this.sequence(a, depth), this.sequence(b, depth)];
    const braces = this.random.chance(0.5);
    const write = (x, y) => braces ? `${kind}{ ${x} ${kind} ${y} }${kind}` : `(${kind} ${x}, ${y})`;
    const run = kind === "*"
      ? ([x, y]) => [first.run(x), second.run(y)]
      : (v) => isLeft(v) ? left(first.run(v.value)) : right(second.run(v.value));
    const type = { kind, a: first.type, b: second.type };
    return piece(write(first.text, second.text), write(first.inverse, second.inverse), type, run);
  }

  /** Hides parts of the type behind variables, and defines a generic function on what is left. */
  call(type, depth) {
    const hidden = [];
    const mapParts = ({ kind, a, b }, change) => ({ kind, a: change(a), b: b && change(b) });
    const hide = (part) => {
      if (part.kind.startsWith("?") || this.random.chance(0.2)) return { kind: `?v${hidden.push(part) - 1}` };
      return part.a ? mapParts(part, hide) : part;
    };
    const reveal = (part) => {
      if (part.kind.startsWith("?")) return hidden[Number(part.kind.slice(2))];
      return part.a ? mapParts(part, reveal) : part;
    };
    const input = hide(type);
    const body = this.sequence(input, depth);
    const name = `g${this.definitions.length}`;
    const inverted = this.random.chance(0.5);
    const [from, to] = inverted ? [body.type, input] : [input, body.type];
    const text = inverted ? body.inverse : body.text;
    this.definitions.push(`${name}: ${typeText(from)} <-> ${typeText(to)}\n${name} = ${text}.`);
    const [there, back] = inverted ? [`uncall ${name}`, name] : [`call ${name}`, `uncall ${name}`];
    return piece(there, back, reveal(body.type), body.run);
  }

  /** A trace whose state has two variants. The value goes round twice, and then leaves through `body`. */
  loop(type, depth) {
    const body = this.sequence(type, depth);
    const [[open], [, close]] = [this.random.pick(OPENERS), this.random.pick(OPENERS)];
    const trace = (step) => `zeroi (+ ${open}, id) assrs (+ id, ${step}) assls (+ ${close}, id) zeroe`;
    const [name, state] = [`g${this.definitions.length}`, typeText(sum(type, type))];
    const signature = `${state} + ${typeText(type)} <-> ${state} + ${typeText(body.type)}`;
    this.definitions.push(`${name}: ${signature}\n${name} = assrs swaps (+ id, ${body.text}).`);
    return piece(trace(name), trace(`uncall ${name}`), body.type, body.run);
  }
}

/** A program whose `main` is undone by `inverse`, and some arguments with the results that the model gives. */
export function generateProgram(random) {
  const generator = new Generator(random);
  const input = randomType(random, 3);
  const { text, inverse, type: output, run } = generator.sequence(input, 3, 2 + random.below(8));
  const source = [
    `main: ${typeText(input)} <-> ${typeText(output)}\nmain = ${text}.`,
    `inverse: ${typeText(output)} <-> ${typeText(input)}\ninverse = ${inverse}.`,
    ...generator.definitions,
  ].join("\n");
  const cases = Array.from({ length: 4 }, () => {
    const value = randomValue(random, input);
    return { argument: hostValue(input, value), result: hostValue(output, run(value)) };
  });
  return { source, cases };
}
