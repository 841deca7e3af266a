// Random programs in which every name is defined, and about half of which run.

const LITERALS = [
  "0",
  "1",
  "2",
  "-3",
  "1.5",
  "0.0",
  '"ab"',
  '""',
  "true",
  "()",
  "(None,).0",
  "state_empty",
  "(int_to_nat 2)",
];
const OPERATORS = ["+", "-", "*", "/", "%", "==", "<", "&&", "||"];
const UNARY =
  "list_len tuple_len str_len abs neg type_of is_unit list_sort list_dedup str_chars int_to_string float_to_float32 Some Ok map_keys"
    .split(" ");
const BINARY = "list_append list_concat list_nth list_take list_drop zip str_concat map_get min pow Pair".split(" ");
const PRELUDE =
  "type Point = { x: Int, y: Int }\ntype Tall = { h: Int, w: Int, y: Int }\ntype Two = Pair(Any, Any) | Neither\n";

export function generateProgram(random) {
  let count = 0;
  const fresh = () => `v${count++}`;
  const pick = (...makers) => random.pick(makers)();

  function pattern(names, depth) {
    const variable = () => names[names.push(fresh()) - 1];
    if (depth <= 0) {
      return pick(variable, variable, () => "_", () => random.pick(["0", "1", "true", '"ab"', "()", "None"]));
    }
    const part = () => pattern(names, depth - 1);
    return pick(part, () => `(${part()}, ${part()})`, () => `Some(${part()})`, () => `Pair(${part()}, ${part()})`);
  }

  function lambda(scope, depth, arity = 1 + random.below(2)) {
    const params = Array.from({ length: arity }, fresh);
    return `(\\${params.join(" ")} -> ${expression([...scope, ...params, ...params], depth - 1)})`;
  }

  function expression(scope, depth) {
    if (depth <= 0 || random.chance(0.15)) {
      return scope.length > 0 && random.chance(0.7) ? random.pick(scope) : `(${random.pick(LITERALS)})`;
    }
    const part = () => expression(scope, depth - 1);
    const items = () => pick(part, () => `(${part()}, ${part()})`, () => "(list_range 0 3)", () => "((1, 2), (3, 4))");
    const callback = () =>
      pick(() => lambda(scope, depth), () => lambda(scope, depth), () => "(+)", () => random.pick(UNARY), part);
    const arm = () => {
      const names = [];
      return `| ${pattern(names, 2)} -> ${expression([...scope, ...names], depth - 1)}`;
    };
    const bound = (value) => {
      const name = fresh();
      return `let ${name} = ${value} in ${expression([...scope, name, name], depth - 1)}`;
    };
    return `(${
      pick(
        () => `${part()} ${random.pick(OPERATORS)} ${part()}`,
        () => `${random.pick(UNARY)} ${part()}`,
        () => `${random.pick(BINARY)} ${items()} ${part()}`,
        () => `${part()}, ${part()}`,
        () => `{ y = ${part()}, ${random.pick(["x", "h = 1, w"])} = ${part()} }${random.pick(["", ".y", ".0"])}`,
        () => `${items()}.${random.pick(["0", "1", "y"])}`,
        () => `if ${random.pick(["true", "false", `${part()} == ${part()}`])} then ${part()} else ${part()}`,
        () => `match ${part()} with ${arm()} ${arm()} | _ -> ${part()}`,
        () => bound(part()),
        () => bound(lambda(scope, depth)),
        () => `${callback()} ${part()}`,
        () => `${callback()} ${part()} ${part()}`,
        () => `${random.pick(["map", "filter", "sort_by"])} ${callback()} ${items()}`,
        () => `map ${items()} ${callback()}`,
        () => `fold ${part()} ${callback()} ${items()}`,
        () => `fold ${items()} ${part()} ${callback()}`,
      )
    })`;
  }

  const helper = `let helper a b = ${expression(["a", "b"], 2)}\n`;
  const main = pick(
    () => expression([], 3),
    () => `helper ${expression([], 2)} ${expression([], 1)}`,
    () => expression(["helper"], 4),
  );
  return `${PRELUDE}${helper}let main = ${main}\n`;
}

const STRICT_LITERALS = [
  "0",
  "1",
  "2",
  "-3",
  "1.5",
  "2.0",
  "0.5d",
  '"a"',
  '""',
  "true",
  "false",
  "null",
  "null",
  "[]",
  "{}",
  "None",
];
const STRICT_OPERATORS = ["+", "-", "*", "/", "//", "%", "++", "==", "!=", "<", "&&", "||", "??", "??"];
const STRICT_UNARY = `List.length List.first List.max List.sum List.reverse List.flatten Record.values Record.entries
  Record.from_entries Math.abs Some Ok Result.all`.split(/\s+/);
const STRICT_BINARY =
  "List.take List.zip List.chunks Record.get Record.remove Record.merge Record.pick Result.or Math.min pow"
    .split(" ");
const LOOPS = `map List.filter List.find List.flat_map List.filter_map List.partition List.group_by List.index_by
  List.max_by Record.map Result.map`.split(/\s+/);

/** The same in edition 2, with its tests for null. */
export function generateStrictProgram(random) {
  let count = 0;
  const fresh = () => `v${count++}`;
  const pick = (...makers) => random.pick(makers)();
  const field = () => random.pick(["a", "b"]);

  function pattern(names, depth) {
    const variable = () => names[names.push(fresh()) - 1];
    if (depth <= 0) {
      return pick(variable, variable, () => random.pick(["_", "1", "true", '"a"', "null", "[]", "(null | 0)"]));
    }
    const part = () => pattern(names, depth - 1);
    return pick(
      part,
      () => `[${part()}, ${part()}]`,
      () => `[${part()}, ...${variable()}]`,
      () => `{ ${field()} = ${part()} }`,
    );
  }

  function expression(scope, depth) {
    if (depth <= 0 || random.chance(0.15)) {
      return scope.length > 0 && random.chance(0.7) ? random.pick(scope) : `(${random.pick(STRICT_LITERALS)})`;
    }
    const part = (...names) => expression([...scope, ...names, ...names], depth - 1);
    const record = () => pick(() => `{ a = ${part()} }`, () => `{ b = ${part()}, a = ${part()} }`);
    const data = () => pick(part, record, () => `[${part()}, ${part()}]`, () => `[${record()}, ${record()}]`);
    const place = () => `${expression(scope, 0)}${random.pick(["", "", ".a", "?.a", "?.b?.a", "[0]"])}`;
    const test = () =>
      pick(
        () => `${place()} ${random.pick(["==", "!="])} ${random.pick(["null", "null", "1"])}`,
        () => `(${place()} ?? 0) ${random.pick([">", "=="])} 0`,
        () => `${place()} != null ${random.pick(["&&", "||"])} !(${place()} == null)`,
        () => `Record.has "a" (${place()})`,
      );
    const arm = () => {
      const names = [];
      return `| ${pattern(names, 1)} -> ${part(...names)}`;
    };
    const [x, y] = [fresh(), fresh()];
    return `(${
      pick(
        data,
        place,
        () => `${part()} ${random.pick(STRICT_OPERATORS)} ${part()}`,
        () => `${random.pick(STRICT_UNARY)} ${data()}`,
        () => `${random.pick(STRICT_BINARY)} ${pick(part, data, () => `"a"`, () => `["a"]`)} ${data()}`,
        () => `Record.put "${field()}" ${part()} ${data()}`,
        () => `(${data()})${random.pick([".a", "?.b", "[1]", "?.[0]", ".b ?? 1", "?.a.b", `[${part()}]`])}`,
        () => `{ ${data()} with ${random.pick(["a", "b", "a.b"])} = ${part()} }`,
        () => `[${part()}, ...${data()}]`,
        () => `try ${part()}`,
        () => `if ${test()} then ${part()} else ${pick(part, part, () => "fail 1")}`,
        () => `match ${pick(data, place)} with ${arm()} ${arm()} | ${x} -> ${part(x)}`,
        () => `let ${x} = ${data()} in ${part(x)}`,
        () => `let ${x} = ${data()} in ${part(x)}`,
        () => `${random.pick(LOOPS)} (\\${x} -> ${pick(() => part(x), () => `${x}?.a != null`)}) ${data()}`,
        () => `List.fold ${data()} (\\${x} ${y} -> ${part(x, y)}) ${data()}`,
      )
    })`;
  }

  const main = pick(() => expression([], 3), () => `helper ${expression([], 2)} ${expression([], 1)}`);
  return `edition 2\nlet helper a b = ${expression(["a", "b"], 2)}\nlet main = ${main}\n`;
}
