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
