// The seven rules in their plainest form, with an object for each node and pairs taken in random order.
// It shares no code with the engines.

export class Fault extends Error {}

const ERASER = { kind: "eraser" };
const isBinary = (node) => node.left !== undefined;
const isValue = (node) => ["natural", "float", "io"].includes(node.kind);
const wire = () => ({ kind: "wire", arrived: undefined });

const ON_BOTH_TYPES = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  rem: (a, b) => a % b < 0 ? a % b + Math.abs(b) : a % b,
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
};

const ON_NATURALS = {
  ...ON_BOTH_TYPES,
  n32_shl: (a, b) => a << b % 32n,
  n32_shr: (a, b) => a >> b % 32n,
  n32_rotl: (a, b) => (a << 32n | a) << b % 32n >> 32n,
  n32_rotr: (a, b) => (a << 32n | a) >> b % 32n,
  n32_and: (a, b) => a & b,
  n32_or: (a, b) => a | b,
  n32_xor: (a, b) => a ^ b,
  n32_add_high: (a, b) => a + b >> 32n,
  n32_mul_high: (a, b) => a * b >> 32n,
};

export const ARITHMETIC = Object.keys(ON_NATURALS);

export function compute(name, a, b) {
  if (a.kind === "natural" && b.kind === "natural") {
    if (b.value === 0 && (name === "div" || name === "rem")) throw new Fault("DivisionByZero");
    const result = ON_NATURALS[name](BigInt(a.value), BigInt(b.value));
    return { kind: "natural", value: Number(BigInt.asUintN(32, BigInt(result))) };
  }
  if (a.kind === "io" || b.kind === "io" || !(name in ON_BOTH_TYPES)) throw new Fault("TypeError");
  const result = ON_BOTH_TYPES[name](Math.fround(a.value), Math.fround(b.value));
  if (typeof result === "boolean") return { kind: "natural", value: Number(result) };
  return { kind: "float", value: Math.fround(result) };
}

function follow(port) {
  while (port.kind === "wire" && port.arrived) port = port.arrived;
  return port;
}

export class Model {
  counts = { erase: 0, expand: 0, copy: 0, annihilate: 0, commute: 0, call: 0, branch: 0 };
  /** The operands of each `@see`. */
  seen = [];
  #nets;
  #pairs = [];
  #labels = new Map();

  constructor(nets) {
    this.#nets = nets;
    this.#link({ kind: "global", name: "::main" }, { kind: "io" });
  }

  /** Whether it came to an end within so many turns. */
  run(random, turns) {
    const pairs = this.#pairs;
    while (pairs.length > 0 && turns-- > 0) {
      const chosen = random.below(pairs.length);
      const [a, b] = pairs[chosen];
      pairs[chosen] = pairs.at(-1);
      pairs.pop();
      if (b.kind === "global" || (isBinary(a) && !isBinary(b))) this.#interact(b, a);
      else this.#interact(a, b);
    }
    return pairs.length === 0;
  }

  #link(a, b) {
    [a, b] = [follow(a), follow(b)];
    if (a.kind === "wire") a.arrived = a === b ? undefined : b;
    else if (b.kind === "wire") b.arrived = a;
    else this.#pairs.push([a, b]);
  }

  #apply(rule, ...pairs) {
    this.counts[rule]++;
    for (const [a, b] of pairs) this.#link(a, b);
  }

  /** A global comes first, and otherwise a nilary node. */
  #interact(a, b) {
    if (a.kind === "global" && this.#expandsAgainst(a.name, b)) return this.#expand(a.name, b);
    if (!isBinary(b)) return this.#apply("erase");
    if (isBinary(a)) return this.#meetBinary(a, b);
    if (a.kind === "eraser" || b.kind === "combinator") return this.#apply("copy", [a, b.left], [a, b.right]);
    if (b.kind === "call") return this.#call(a, b);
    if (a.kind !== "natural") throw new Fault("TypeError");
    const [left, right] = a.value === 0 ? [b.right, ERASER] : [ERASER, b.right];
    this.#apply("branch", [b.left, { kind: "branch", left, right }]);
  }

  #meetBinary(a, b) {
    if (a.kind === b.kind && a.name === b.name && a.swapped === b.swapped) {
      return this.#apply("annihilate", [a.left, b.left], [a.right, b.right]);
    }
    const [p, q, r, s] = [wire(), wire(), wire(), wire()];
    this.#apply(
      "commute",
      [a.left, { ...b, left: p, right: q }],
      [a.right, { ...b, left: r, right: s }],
      [b.left, { ...a, left: p, right: r }],
      [b.right, { ...a, left: q, right: s }],
    );
  }

  #call(value, node) {
    const operand = follow(node.left);
    if (!isValue(operand)) return this.#link(operand, { ...node, swapped: !node.swapped, left: value });
    const [a, b] = node.swapped ? [operand, value] : [value, operand];
    if (node.name === "see") this.seen.push([a.value, b.value]);
    this.#apply("call", [node.right, node.name === "seq" || node.name === "see" ? a : compute(node.name, a, b)]);
  }

  #expand(name, other) {
    const wires = {};
    const build = (tree) => {
      if (tree.kind === "variable") return wires[tree.name] ??= wire();
      return isBinary(tree) ? { ...tree, left: build(tree.left), right: build(tree.right) } : tree;
    };
    const { root, pairs } = this.#nets.get(name);
    this.#apply("expand", [build(root), other], ...pairs.map((pair) => pair.map(build)));
  }

  #expandsAgainst(name, other) {
    if (other.kind !== "combinator") return isValue(other) || isBinary(other);
    if (!this.#labels.has(name)) this.#labels.set(name, this.#reachedFrom({ kind: "global", name }, new Set()));
    return this.#labels.get(name).has(other.name);
  }

  /** Labels, and the names of the nets on the way to them. */
  #reachedFrom(tree, found) {
    if (tree.kind === "combinator") found.add(tree.name);
    if (isBinary(tree)) return this.#reachedFrom(tree.right, this.#reachedFrom(tree.left, found));
    if (tree.kind !== "global" || found.has(tree.name)) return found;
    const { root, pairs } = this.#nets.get(tree.name);
    found.add(tree.name);
    for (const inner of [root, ...pairs.flat()]) this.#reachedFrom(inner, found);
    return found;
  }
}
