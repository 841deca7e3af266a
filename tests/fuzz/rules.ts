// Random rules that read parts of an argument, and objects that mostly have those parts.
import { float } from "../../mod.ts";

const KEYS = ["a", "b", "c", "d", "e", "length", "constructor", "toString"];
const SCALARS = {
  Int: (random) => random.below(5) - 1,
  Float64: (random) => random.pick([0.5, 2, -0, 1e300]),
  String: (random) => random.pick(["", "x", "😀", "\ud83d", "y".repeat(40)]),
  Bool: (random) => random.chance(0.5),
  Any: (random) => random.pick([null, 1, [{ a: 1 }], { a: { b: 2 }, z: 1 }]),
};
const STRICT_SCALARS = {
  ...SCALARS,
  Decimal: (random) => random.pick([0.1, "2.5", 3]),
  "Option<Int>": (random) => random.pick([null, 4]),
  "Record<Int>": () => ({ a: 1, z: 2 }),
};

const some = (random, most, make) => Array.from({ length: 1 + random.below(most) }, make);

/** `{ scalar }`, `{ item }` or `{ fields }`. */
export function generateType(random, edition, depth = 0) {
  const isOptional = edition === 2 && depth > 0 && random.chance(0.2);
  if (depth > 0 && random.chance(depth / 3)) {
    return { isOptional, scalar: random.pick(Object.keys(edition === 2 ? STRICT_SCALARS : SCALARS)) };
  }
  if (random.chance(depth > 0 ? 0.45 : 0.15)) return { isOptional, item: generateType(random, edition, depth + 1) };
  const fields = new Map(some(random, 6, () => [random.pick(KEYS), generateType(random, edition, depth + 1)]));
  return { isOptional, fields: [...fields] };
}

/** It may leave fields out. */
export function annotationOf(random, { isOptional, scalar, item, fields }) {
  const named = fields?.filter((_, index) => index === 0 || random.chance(0.9));
  const text = scalar ??
    (item
      ? `List<${annotationOf(random, item)} >`
      : `{ ${named.map(([key, type]) => `${key}: ${annotationOf(random, type)}`).join(", ")} }`);
  return isOptional ? `${text}?` : text;
}

function disguised(random, object, mayHide) {
  const [key] = Object.keys(object);
  const { [key]: inherited, ...rest } = object;
  return random.pick([
    () => new Map(Object.entries(object)),
    () => Object.assign(Object.create(null), object),
    () => Object.assign(Object.create({ [key]: inherited }), rest),
    () => Object.fromEntries(Object.entries(object).reverse()),
    () => ({ ...Object.fromEntries(Array.from({ length: 70 }, (_, index) => [`w${index}`, index])), ...object }),
    () => mayHide ? Object.defineProperty(object, key, { value: inherited, enumerable: false }) : object,
    () => Object.assign(Object.create({ toJSON: () => object }), { a: "raw" }),
    () => Object.values(object),
  ])();
}

/** `oddness` is the chance that a part is absent, of another type, or an unusual kind of object. */
export function generateValue(random, type, settings) {
  const { oddness, mayHide } = settings;
  if (type.isOptional && random.chance(0.3)) return random.pick([null, undefined]);
  if (random.chance(oddness)) return random.pick([null, 7, 2.5, "s", 5n, float(2), [], [{ a: 1, q: 2 }], { q: [1] }]);
  if (type.scalar) return STRICT_SCALARS[type.scalar](random);
  if (type.item) return Array.from({ length: random.below(4) }, () => generateValue(random, type.item, settings));
  const kept = type.fields.filter(([, { isOptional }]) => !random.chance(isOptional ? 0.3 : oddness));
  const object = Object.fromEntries(kept.map(([key, field]) => [key, generateValue(random, field, settings)]));
  if (random.chance(0.5)) object.extra = { unread: [1, 2] };
  return random.chance(2 * oddness) ? disguised(random, object, mayHide) : object;
}

export const PRELUDES = {
  1: `import "strict.iris" as Strict
let same x = x
let pass f x = f x
let getter f = \\x -> f x
let rec nested n x = if n == 0 then x else nested (n - 1) x.a
let rec each f xs = if list_len xs == 0 then 0 else (f (list_nth xs 0), each f (list_drop xs 1))`,
  2: `let same x = x
let pass f x = f x
let getter f = \\x -> f x
let rec nested n x = if n == 0 then x else nested (n - 1) x?.a
let rec each f xs = match xs with | [] -> 0 | [x, ...rest] -> (f x, each f rest)`,
};

export const MODULES = {
  "strict.iris": 'edition 2\nlet dot r = r.a\nlet get r = Record.get "a" r\nlet size xs = List.length xs',
};

// In a form, X is the value, K a key of it, J a key of that part, and F a function of the part.
// `R(…)` reads on from a part, and `S(…)` from a
// value of the same type.
const COMPARISONS = ['"x"', '"😀"', '"\ufffd"'].flatMap((text) => [`X == ${text}`, `(${text} != X, S(X))`]);
const ANY_FORMS = [
  "S(same X)",
  "S(if flag then X else same X)",
  "S(nested 0 X)",
  "(let kept = X in (is_unit kept, S(kept)))",
  "pass (\\p -> S(p)) X",
  "getter (\\p -> S(p)) X",
  "(let rec turn n v = if n == 0 then S(v) else turn (n - 1) v in turn 2 X)",
  "(let rec odd n v = if n == 0 then S(v) else even (n - 1) v and even n v = odd n v in odd 1 X)",
  "(let held = X in (\\f -> f 0, 0).0 (\\u -> S(held)))",
  "(let both p q = (S(p), is_unit q) in let half = both X in half 1)",
  "(match X with | v -> S(v))",
  "is_unit X",
  ...COMPARISONS,
];
const ESCAPES = ["X", "X == X", "nested 2 X", "X 1", "type_of X", "(X, 1).0", "checked X"];
const FORMS = {
  1: {
    any: ANY_FORMS,
    escapes: [...ESCAPES, "X.0", "map_size X", "(match X with | (p, q) -> 1 | _ -> 2)"],
    record: [
      ...new Array(6).fill("R(X.K)"),
      'R(map_get X "K")',
      'map_contains_key X "K"',
      "Strict.dot X",
      "Strict.get X",
    ],
    list: [
      "map F X",
      "map X F",
      "map (\\p q -> R(p)) X",
      "fold 0 (\\sum v -> (sum, R(v))) X",
      "fold X 0 (\\sum v -> (sum, R(v)))",
      "fold 0 (\\pair -> R(pair.1)) X",
      "S(filter (\\v -> !(is_unit (R(v)))) X)",
      "R(list_nth X 1)",
      "S(list_drop X 1)",
      "S(list_take X 2)",
      "list_len X",
      "tuple_len X",
      "each F X",
      "Strict.size X",
    ],
  },
  2: {
    any: [...ANY_FORMS, "(try (S(X)))", "(if X == null then 0 else S(X))", "S(X ?? 0)", "(let _ = X in 0)"],
    escapes: [...ESCAPES, "show X", "{ X with z = 1 }", "[...X]", 'X[if flag then "a" else 0]', "Record.keys X"],
    record: [
      "R(X.K)",
      "R(X.K)",
      "R(X?.K)",
      "X?.K.a",
      "(if X.K != null then R(X.K) else 0)",
      "(if X.K == null || flag then 0 else R(X.K))",
      "(if X.K != null || flag then R(X.K) else 0)",
      "(if !(X.K != null && flag) then R(X.K) else X.K)",
      "(if X.a != null then R(X.K) else 0)",
      "(if X.K != null then pass (\\p -> p.K) (X.a ?? X) else 0)",
      "R(X.K ?? 0)",
      'R(X["K"])',
      'R(Record.get "K" X)',
      'Record.has "K" X',
      "(let { K = v } = X in R(v))",
      "(let { K = _ } = X in 0)",
      "(let { K = { a = v } } = X in v)",
      "(let { K = { J = v } } = X in is_unit v)",
      "(let { K = { J = _ } } = X in R(X.K))",
      "(match X with | { a = 1 } -> 1 | { K = { J = { a = v } } } -> v)",
      "(match X with | { K = v } -> R(v) | _ -> 0)",
      "(match X with | { K = 1 } -> 1 | { K = v } -> R(v))",
      "(match X with | { K = v } when flag -> R(v))",
      "(match X with | {} -> 1 | _ -> 0)",
    ],
    list: [
      ..."map filter_map flat_map sum_by count_by group_by".split(" ").map((name) => `List.${name} F X`),
      ..."count any all find_index".split(" ").map((name) => `List.${name} (\\v -> R(v) != 1) X`),
      ..."filter take_while drop_while".split(" ").map((name) => `S(X |> List.${name} (\\v -> R(v) != 1))`),
      ..."sort_by sort_by_desc unique_by".split(" ").map((name) => `S(List.${name} F X)`),
      ..."min_by max_by".split(" ").map((name) => `R(List.${name} F X)`),
      ...["take 2", "drop 1", "slice 0 2", "reverse"].map((name) => `S(List.${name} X)`),
      "R(List.find (\\v -> R(v) != 1) X)",
      "R(List.first X)",
      "R(pass List.last X)",
      "R(X[0])",
      "R(X?.[1])",
      "List.length X",
      ...["contains 1", "sum", "min", "max"].map((name) => `List.${name} X`),
      "List.is_empty X",
      "pass (List.map F) X",
      "map F (filter (\\v -> v != null) X)",
      "List.map_indexed (\\i v -> R(v)) X",
      "List.fold 0 (\\sum v -> (sum, R(v))) X",
      "fold 0 (\\sum v -> (sum, R(v))) X",
      "each F X",
      "(match X with | [v] -> R(v) | [_, v, ...rest] -> S(rest) | _ -> 0)",
      "(let [v, ...rest] = X in R(v))",
    ],
  },
};

export const SUPPORT = "let checked x requires is_unit x = 0";

/** Replaces each `R(…)` and `S(…)`. */
function fillIn(form, replace) {
  const start = form.search(/\b[RS]\(/);
  if (start < 0) return form;
  let end = start + 1;
  for (let open = 0; (open += { "(": 1, ")": -1 }[form[end]] ?? 0) > 0;) end++;
  return `${form.slice(0, start)}(${replace(form[start], fillIn(form.slice(start + 2, end), replace))})${
    fillIn(form.slice(end + 1), replace)
  }`;
}

/** An expression that uses the variable `name`. */
export function generateUse(random, edition, type, name, depth = 0) {
  const forms = FORMS[edition];
  const isStray = random.chance(0.04);
  if (!isStray && type.scalar && (type.scalar !== "String" || random.chance(0.4))) return name;
  if (depth > 5) return `is_unit ${name}`;
  const usual = type.item ? forms.list : type.scalar === "String" ? COMPARISONS : forms.record;
  const fitting = random.chance(0.3) ? forms.any : usual;
  const [key, field] = type.fields && !random.chance(0.05) ? random.pick(type.fields) : [random.pick(KEYS)];
  const part = type.item ?? field ?? { scalar: "Any" };
  const form = random.pick(isStray ? random.pick(Object.values(forms)) : fitting)
    .replace(/\bF\b/, "(\\v -> R(v))").replace(/\bK\b/g, key).replace(/\bJ\b/, part.fields?.[0][0] ?? "b").replace(
      /\bX\b/g,
      name,
    );
  const inner = `x${depth + 1}`;
  return fillIn(
    form,
    (kind, text) =>
      `let ${inner} = ${text} in ${generateUse(random, edition, kind === "R" ? part : type, inner, depth + 1)}`,
  );
}
