// Random programs that use the whole grammar, with odd spacing and comments anywhere. They parse, but mean nothing.

const NAMES = ["x", "total", "f", "val", "class", "where", "allow", "a_rather_long_name_for_a_value", "map", "Some"];
const LITERALS = ["0", "42", "0xFF", "1.5", "2.", "1e10", "-7", "true", '"a\\n"', '"-- two\nlines"', "( )"];
const OPERATORS = ["+", "-", "*", "/", "%", "&&", "||", "|>"];
const GAPS = ["\n", "\n\n\n", "  ", " -- after\n", "\n-- above\n", "\n\n  -- apart \n\n"];
const SECOND_EDITION_LITERALS = [
  "null",
  "1_000",
  "19.99d",
  "-2d",
  'r"\\d"',
  '"""a\n  "b"\n"""',
  '"\\${"',
  "[~]",
  "{~}",
];
const SECOND_EDITION_OPERATORS = ["??", "++", "//"];
const KEYS = ["id", "type", "in", '"a b"', "exists", "when"];

export function generateSource(random, edition = 1) {
  const inSecond = (...makers) => edition === 2 ? makers : [];
  const { pick, some, maybe } = {
    pick: (...makers) => random.pick(makers)(),
    some: (make, separator = "~", most = 3) =>
      Array.from({ length: 1 + random.below(most) }, (_, index) => make(index)).join(separator),
    maybe: (make) => random.chance(0.3) ? make() : "",
  };
  // In edition 2, `allow [` at the start of a line is a declaration.
  const name = () => random.pick(NAMES.filter((each) => edition === 1 || each !== "allow"));
  const literal = () => random.pick([...LITERALS, ...inSecond(...SECOND_EDITION_LITERALS)]);
  const operator = () => random.pick([...OPERATORS, ...inSecond(...SECOND_EDITION_OPERATORS)]);
  let variables = 0;
  // Edition 2 refuses a pattern that binds a name twice.
  const variable = () => edition === 2 ? `v${variables++}` : name();
  const key = (index) => KEYS[2 * index + random.below(2)];
  const separator = () => random.pick(["=", ":"]);
  const commas = (make) => some(make, "~,~") + maybe(() => "~,");

  // In edition 2, only another stage may follow a stage.
  const operation = (depth, sign) =>
    `${atom(depth)}~${sign}~${edition === 2 && sign === "|>" ? `(~${expression(depth)}~)` : expression(depth)}`;

  const typeAtom = (depth) =>
    depth <= 0 ? random.pick(["Int", "a", "(~)", "M~.~T"]) : pick(
      () => typeAtom(0),
      () => `Option~<~${some(() => type(depth - 1), "~,~")}~>`,
      () => `(~${commas(() => type(depth - 1))}~)`,
      () => `{~${commas((index) => `f${index}~:~${type(depth - 1)}`)}~}`,
      ...inSecond(() => `${typeAtom(0)}~?`, () => `{~${commas((index) => `${key(index)}~:~${type(depth - 1)}`)}~}~?`),
      () => `{~v~:~${type(depth - 1)}~|~${expression(depth - 1)}~}`,
    );
  const type = (depth) =>
    depth <= 0 ? typeAtom(0) : pick(
      () => some(() => typeAtom(depth), "~->~"),
      () => `List~${typeAtom(depth - 1)}`,
      () => `${random.pick(["forall", "exists"])}~a~b~.~${type(depth - 1)}`,
    );
  const binder = () =>
    pick(
      variable,
      () => "_",
      () => `(~${commas(variable)}~)`,
      ...inSecond(
        () => `[~${some(variable, "~,~")}${maybe(() => `~,~...~${maybe(variable)}`)}~]`,
        () => `{~${commas(variable)}~}`,
      ),
    );
  const pattern = (depth) =>
    depth <= 0 ? pick(binder, literal) : pick(
      () => pattern(0),
      () => `(~${commas(() => pattern(depth - 1))}~)`,
      () => `Some(~${pattern(depth - 1)}~)`,
      ...inSecond(
        () => `[~${commas(() => pattern(depth - 1))}~]`,
        () => `{~${commas((index) => `${key(index)}~${separator()}~${pattern(depth - 1)}`)}~}`,
        () => some(literal, "~|~"),
      ),
      () => `M~.~Pair~${some(() => pattern(0))}`,
    );
  const definition = (depth, index) =>
    [
      `d${index}`,
      maybe(() => some(binder)),
      maybe(() => `:~${type(depth - 1)}`),
      maybe(() => "[~cost~:~Sum~(~Zero~,~Polynomial(n~,~2~)~)~]"),
      maybe(() => some(() => `${random.pick(["requires", "ensures"])}~x~>~${atom(depth - 1)}`)),
      `=~${expression(depth - 1)}`,
    ].filter(Boolean).join("~");
  const binding = (depth) =>
    pick(() => `let~${definition(depth, 0)}`, () => `let~rec~${some((i) => definition(depth, i), "~and~", 2)}`);
  const fields = (depth) =>
    commas((index) => pick(() => `short${index}`, () => `${key(index)}~${separator()}~${expression(depth - 1)}`));
  const atom = (depth) =>
    depth <= 0 ? pick(name, name, literal, () => `(~${operator()}~)`) : pick(
      () => atom(0),
      () => `${atom(depth - 1)}~.~${random.pick(["0", "x"])}`,
      () => `(~${expression(depth - 1)}~)`,
      () => `(~${commas(() => expression(depth - 1))}~)`,
      () => `{~${commas((index) => `f${index}~=~${expression(depth - 1)}`)}~}`,
      ...inSecond(
        () => `[~${commas(() => maybe(() => "...~") + expression(depth - 1))}~]`,
        () => `{~${fields(depth)}~}`,
        () => `{~${atom(depth - 1)}~with~${maybe(() => "a~.~b~.~")}${fields(depth)}~}`,
        () => `${atom(depth - 1)}${maybe(() => "~?.~")}[~${expression(depth - 1)}~]`,
        () => `${atom(depth - 1)}~?.~${random.pick(["0", "type"])}`,
        () => `"a \${~${expression(depth - 1)}~} b"`,
      ),
    );
  const arm = (depth) => `${pattern(2)}${maybe(() => `~when~${atom(depth)}`)}~->~${expression(depth)}`;
  const expression = (depth) =>
    depth <= 0 ? atom(0) : pick(
      () => some(() => atom(depth)),
      () => operation(depth - 1, operator()),
      () => `(~${atom(depth - 1)}~<=~${atom(depth - 1)}~)`,
      () => `${random.pick(["-", "!"])}~${expression(depth - 1)}`,
      () => `\\~${some(binder)}~->~${expression(depth - 1)}`,
      () => `${binding(depth)}~in~${expression(depth - 1)}`,
      () => `let~(~a~,~b~)~=~${expression(depth - 1)}~in~${expression(depth - 1)}`,
      ...inSecond(() => `try~${expression(depth - 1)}`),
      () => `if~${expression(depth - 1)}~then~${expression(depth - 1)}~else~${expression(depth - 1)}`,
      () => `match~${expression(depth - 1)}~with~|~${some(() => arm(depth - 1), "~|~")}`,
    );
  const item = () =>
    pick(
      () => binding(4),
      () => binding(3),
      () => `val~f~:~${type(2)}`,
      () => `type~T${maybe(() => "~<~A~,~B~>")}~=~${pick(() => typeAtom(2), () => "A~/~B")}`,
      () => `type~T~=~${maybe(() => "|~")}A~|~${some((index) => `C${index}${maybe(() => `~(~${type(1)}~)`)}`, "~|~")}`,
      () => `import~${random.pick(['"a.iris"', "#ab12", "0xAB12CD34"])}~as~M`,
      () => `class~C<A>${maybe(() => "~requires~D<A>")}~where~${some((index) => `m${index}~:~${type(1)}`)}`,
      () => `instance~C<Int>~where~${some((index) => `m${index}~=~${expression(2)}`)}`,
    );

  const oddness = random.pick([0, 0.03, 0.3]);
  const text = `~${inSecond("edition 2~")}${maybe(() => 'allow~[~Print~,~FileRead~"a/*"~]~')}${some(item)}~`;
  return text.replaceAll("~", () => random.chance(oddness) ? random.pick(GAPS) : " ");
}
