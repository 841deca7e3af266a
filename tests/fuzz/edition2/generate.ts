// Seeded programs in edition 2, which also call a module in edition 1.
import { float } from "../../../mod.ts";
import { expression, filled, FLOATS, LARGE_INTS, STRINGS } from "../../iris/generate.ts";
import { ANY_TYPE, FORMS } from "./forms.ts";
import { LIBRARY_FORMS } from "./library-forms.ts";

const DECIMALS = ["0d", "2d", "19.99d", "-0.1d", "9007199254740993d", "0.3333333333333333333333333333333333d"];
const TYPES = ["int", "int", "number", "number", ...Object.keys(FORMS)];

const OLD = `let same x = x
let half n = n / 2
let count xs = list_len xs
let apply f x = f x
let range n = list_range 0 n
let put record n = map_insert record "extra" n
let bytes text = bytes_from_ints (str_len text, 97)
`;

export const MODULES = { old: OLD };

const PRELUDE = `type Shape = Dot | Line(Int) | Box(Int, Any) | Nest(Shape, Any, Any)
val echo : Int -> Int
val later : Int -> Int
let table = { one = 3 * 5 }
let twice f x = f (f x)
let positive n requires n > -3 = n
`;

const randomInt = (random) => random.chance(0.9) ? BigInt(random.below(24) - 6) : random.pick(LARGE_INTS);

function leaf(random, type) {
  const int = () => `(${randomInt(random)})`;
  const real = () => `(${random.pick(FLOATS).toExponential().replace("e+", "e")})`;
  const string = () => JSON.stringify(random.pick(STRINGS));
  const leaves = {
    int: () => random.chance(0.9) ? int() : random.pick(["2.0", "3d", "1_000"]),
    number: () => random.pick([int, real, () => `(${random.pick(DECIMALS)})`])(),
    bool: () => random.pick(["true", "false"]),
    string: () => random.chance(0.9) ? string() : 'r"\\d${"',
    maybe: () => random.chance(0.5) ? "null" : int(),
    list: () => random.pick(["[]", "[1]", `[${int()}, 2, ${int()}]`, "record.items"]),
    strings: () => `[${string()}, "b"]`,
    records: () => random.pick(["[]", "[record]", "rows", "rows"]),
    pair: () => `(${int()}, ${real()})`,
    shape: () => "Dot",
    record: () => random.chance(0.7) ? "record" : `{ items = [], name = "a", price = ${real()}, qty = 1 }`,
    bytes: () => `(Old.bytes ${string()})`,
    result: () => `(Ok ${int()})`,
    function: () => random.pick(["neg", "abs"]),
    any: () => leaf(random, random.pick(FORMS.any).slice(1)),
  };
  return leaves[type]();
}

function formOf(random, type) {
  const fitting = LIBRARY_FORMS.filter(({ result }) => result === type);
  const isFromLibrary = fitting.length > 0 && random.chance(type === "any" ? 0.5 : 0.2);
  return isFromLibrary ? random.pick(fitting).write(random) : random.pick(FORMS[type]);
}

const GRAMMAR = { types: TYPES, anyType: ANY_TYPE, leaf, formOf };

const STAND_IN =
  `let old = { same = \\x -> x, half = \\n -> n // 2, count = fold 0 (\\n _ -> n + 1), apply = \\f x -> f x,
  range = \\n -> [0, n], put = \\r n -> { r with extra = n }, bytes = \\text -> [text] }
`;

const SCOPE = { a: "int", b: "number" };

function programOf(helper, body, callsOld) {
  const definitions = `${PRELUDE}let helper rows record b a = ${helper}
let main a b record rows = let h = helper rows record b in ${body}\n`;
  return callsOld
    ? `edition 2\nimport "old" as Old\n${definitions}`
    : `edition 2\n${STAND_IN}${definitions.replaceAll("Old.", "old.")}`;
}

/** Defines `main a b record rows`. Without `callsOld`, all of it is in edition 2. */
export function generateProgram(random, callsOld = true) {
  const helper = expression(GRAMMAR, random, "int", SCOPE, 2);
  const type = random.pick(TYPES.filter((name) => name !== "function"));
  const body = expression(GRAMMAR, random, type, { ...SCOPE, h: "function" }, 2 + random.below(3));
  return programOf(helper, body, callsOld);
}

/** As `generateProgram`, but `main` tries a few functions of the namespaces, each as likely as the next. */
export function generateLibraryCalls(random) {
  const call = () => `try ${filled(GRAMMAR, random, random.pick(LIBRARY_FORMS).write(random), SCOPE, random.below(2))}`;
  return programOf("a", `[${Array.from({ length: 4 }, call).join(", ")}]`, true);
}

/** Arguments for `main`. Tame ones let the compiler guess; wild ones then prove it wrong. */
export function generateArguments(random, isWild) {
  const sometimes = (chance, wild, tame) => isWild && random.chance(chance) ? random.pick(wild) : tame;
  const number = () => sometimes(0.5, [...FLOATS, NaN, -0, Infinity].map(float), random.below(9));
  const int = () => sometimes(0.3, [...LARGE_INTS, -1, -7, float(2)], random.below(9));
  const record = () => {
    const items = Array.from({ length: random.below(4) }, int);
    const usual = { qty: int(), price: number(), name: random.pick(STRINGS), items };
    return sometimes(0.3, [{ extra: 1, ...usual }, { ...usual, extra: null }, { ...usual, qty: undefined }], usual);
  };
  const rows = Array.from({ length: random.pick([0, 2, 3, 20]) }, record);
  return [sometimes(0.05, [true, null, "text", 0.5], int()), number(), record(), rows];
}
