// Seeded, well-formed IRIS programs. They mostly keep to their types, so that they run deep, and sometimes do not.
import { float } from "../../mod.ts";

const EDGES = [2n ** 31n, 2n ** 32n, 2n ** 53n, 2n ** 63n - 2n].flatMap((edge) => [edge - 1n, edge, edge + 1n]);
export const LARGE_INTS = [...EDGES, ...EDGES.map((edge) => -edge), -(2n ** 63n), 1099511628211n, 6364136223846793005n];
export const FLOATS = [0, 0.5, -1.5, 2, 3.25, 1e10, -1e300, 1e19, 4294967296.5];
export const STRINGS = ["", "a", "b", "hello world", "né😀", "x".repeat(40), "12"];
const TYPES = ["int", "int", "int", "float", "number", "bool", "string", "list", "pair", "shape", "map", "function"];

// `$type` stands for an expression of that type, `@` for the type being made, and `#name:type` binds a variable.
const ANY_TYPE = [
  "if $bool then $@ else $@",
  "if $bool then $@ else $@",
  "let x = $int in #x:int $@",
  "let y = $number in #y:number $@",
  "let p = $pair in #p:pair $@",
  "let g = $function in #g:function $@",
  "let (x, y) = $pair in #x:int #y:number $@",
  "match $int with | 0 -> $@ | 1 -> $@ | x when x > 5 -> #x:int $@ | _ -> $@",
  'match $string with | "a" -> $@ | _ -> $@',
  "match $shape with | Dot -> $@ | Line(x) -> #x:int $@ | Box(x, y) -> #y:number $@ | Nest(s, _, _) -> #s:shape $@",
  "fold $@ (\\acc x -> #acc:@ #x:int $@) $list",
  "fold $@ (\\acc x -> #acc:@ #x:int $@) 7",
  "let rec go n u v = if n <= 0 then u else #u:@ #v:@ go (n - 1) $@ u in go 6 $@ $@",
  "let rec hop n u = #u:@ if n <= 0 then u else skip (n - 1) $@ and skip n u = hop n $@ in hop 5 $@",
  "let rec down n = if n <= 0 then $@ else let u = down (n - 1) in #u:@ $@ in down 4",
  "(\\u -> #u:@ $@) $@",
  "list_nth ($@, $@, $@) (bitand $int 1)",
];

const FORMS = {
  int: [
    ...["+", "-", "*", "+", "-", "*"].map((sign) => `$int ${sign} $int`),
    ...["/", "%"].flatMap((
      sign,
    ) => [`$int ${sign} (bitor $int 1)`, `$int ${sign} 7`, `$int ${sign} 4`, `$int ${sign} $int`]),
    ...["bitand", "bitor", "bitxor", "shl", "shr", "min", "max"].map((name) => `${name} $int $int`),
    ...["abs", "neg", "bitnot"].map((name) => `${name} $int`),
    ...["floor", "ceil", "round"].map((name) => `math_${name} $number`),
    "float_to_int $float",
    "bool_to_int $bool",
    "$bool + $int",
    "str_len $string",
    "char_at $string $int",
    "list_len $list",
    "$pair.0",
    "$function $int",
    "$function $int",
    "twice $function $int",
    "fold 0 (+) $list",
    "echo $int",
    "later $int",
    "map_size $map",
    "table.1",
  ],
  float: [
    ...["+", "-", "*", "/", "%"].flatMap((sign) => [`$float ${sign} $number`, `$number ${sign} $float`]),
    "math_sqrt $number",
    "int_to_float $int",
    "neg $float",
  ],
  number: [
    "$int",
    "$float",
    "$pair.1",
    "abs $number",
    "neg $number",
    "record.price",
    ...["+", "-", "*", "/", "%"].map((sign) => `$number ${sign} $number`),
    ...["min", "max"].map((name) => `${name} $number $number`),
  ],
  bool: [
    ...["<", "<=", ">", ">=", "==", "!="].flatMap((sign) => [`$int ${sign} $int`, `$number ${sign} $number`]),
    ...["string", "list", "pair", "shape", "bool"].flatMap((type) => [`$${type} == $${type}`, `$${type} != ()`]),
    "str_eq $string $string",
    "is_unit (map_get $map $string)",
    "$bool && $bool",
    "$bool || $bool",
    "!$bool",
  ],
  string: ["str_concat $string $string", "int_to_string $int", "str_slice $string 1 $int", "show $pair", "record.name"],
  list: [
    "($int, $int, $int)",
    "($int, $int)",
    "list_append $list $int",
    "list_drop $list 1",
    "list_range 0 ($int % 9)",
    "map $function $list",
    "filter (\\x -> #x:int $bool) $list",
    "sort_by (\\x z -> #x:int $int - z) $list",
    "map (+) (zip $list $list)",
    "unfold $int $function 3",
    "lazy_take (lazy_unfold $int (\\x -> #x:int (x, $int))) 3",
  ],
  pair: ["($int, $number)", "($int, $float)", "{ count = $int, size = $float }", "($pair, $pair).1"],
  shape: ["Line $int", "Box $int $number", "Box $pair", "Nest $shape $pair $function"],
  map: ["map_insert $map $string $int", "map_remove $map $string"],
  function: [
    "\\x -> #x:int $int",
    "\\x -> #x:int $int",
    "add $int",
    "(\\x z -> #x:int #z:int $int) $int",
    "twice $function",
  ],
};

const PRELUDE = `type Shape = Dot | Line(Int) | Box(Int, Any) | Nest(Shape, Any, Any)
type Pair = { count: Int, size: Float64 }
val echo : Int -> Int
val later : Int -> Int
let table = (1 + 1, 3 * 5)
let twice f x = f (f x)
`;

export const randomInt = (random) => random.chance(0.8) ? BigInt(random.below(24) - 6) : random.pick(LARGE_INTS);

function leaf(random, type) {
  const int = () => `(${randomInt(random)})`;
  const real = () => `(${random.pick(FLOATS).toExponential().replace("e+", "e")})`;
  const leaves = {
    int,
    float: real,
    number: () => random.chance(0.5) ? int() : real(),
    bool: () => random.pick(["true", "false", "1", "0"]),
    string: () => JSON.stringify(random.pick(STRINGS)),
    list: () => random.pick(["()", "(1,)", `(${int()}, 2, ${int()})`]),
    pair: () => `(${int()}, ${real()})`,
    shape: () => "Dot",
    map: () => "state_empty",
    function: () => random.pick(["neg", "abs"]),
  };
  return leaves[type]();
}

const GRAMMAR = { types: TYPES, anyType: ANY_TYPE, leaf, formOf: (random, type) => random.pick(FORMS[type]) };

export function expression(grammar, random, wanted, scope, depth) {
  // A constructor in a function's place would be refused at load.
  const strayTypes = grammar.types.filter((name) => wanted !== "function" || name !== "shape");
  const type = random.chance(0.004) ? random.pick(strayTypes) : wanted;
  const names = Object.keys(scope).filter((name) => scope[name] === type);
  if (depth === 0 || random.chance(0.12)) {
    return names.length > 0 && random.chance(0.8) ? random.pick(names) : grammar.leaf(random, type);
  }
  const form = (random.chance(0.35) ? random.pick(grammar.anyType) : grammar.formOf(random, type)).replaceAll(
    "@",
    type,
  );
  return filled(grammar, random, form, scope, depth - 1);
}

/** A form with an expression in each hole. */
export function filled(grammar, random, form, scope, depth) {
  let inner = scope;
  const text = form.replace(/#(\w+):(\w+) |\$(\w+)/g, (_, name, bound, part) => {
    if (name) inner = { ...inner, [name]: bound };
    if (name) return "";
    const written = expression(grammar, random, part, inner, depth);
    // A binding reaches only the next hole.
    inner = scope;
    return `(${written})`;
  });
  return `(${text})`;
}

/** Defines `main a b record`. */
export function generateProgram(random) {
  const scope = { a: "int", b: "number" };
  const helper = expression(GRAMMAR, random, "int", scope, 2 + random.below(2));
  const type = random.pick(TYPES.filter((name) => name !== "function"));
  const body = expression(GRAMMAR, random, type, { ...scope, h: "function" }, 2 + random.below(3));
  return `${PRELUDE}let helper record b a = ${helper}\nlet main a b record = let h = helper record b in ${body}\n`;
}

/** Arguments for `main`. Tame ones let the compiler guess; wild ones then prove it wrong. */
export function generateArguments(random, isWild) {
  const number = () =>
    isWild && random.chance(0.5) ? float(random.pick([...FLOATS, NaN, -0, Infinity])) : random.below(9);
  const record = { price: number(), name: random.pick(STRINGS) };
  if (!isWild) return [random.below(9), number(), record];
  const a = random.chance(0.05)
    ? random.pick([true, null, "text", 0.5])
    : random.pick([randomInt(random), ...LARGE_INTS]);
  return [a, number(), random.chance(0.2) ? { other: 1, ...record } : record];
}
