// As language.iris, with a cursor over the tokens.
const KEYWORDS = new Set(["def", "let", "in", "if", "then", "else", "fn", "true", "false"]);
const LONG_SYMBOLS = new Set(["==", "!=", "<=", ">=", "&&", "||", "=>"]);
const PRECEDENCES = new Map(
  [["||"], ["&&"], ["==", "!="], ["<", "<=", ">", ">="], ["+", "-"], ["*", "/", "%"]]
    .flatMap((symbols, level) => symbols.map((symbol) => [symbol, level + 1])),
);
const TIGHTEST = 7;

const isDigit = (c) => c >= "0" && c <= "9";
const isLetter = (c) => (c >= "a" && c <= "z") || (c >= "A" && c <= "Z") || c === "_";
const isNamePart = (c) => isLetter(c) || isDigit(c);

function fail(message) {
  throw new Error(message);
}

function skipWhile(test, source, at) {
  while (at < source.length && test(source[at])) at++;
  return at;
}

function tokenize(source) {
  const tokens = [];
  let line = 1;
  for (let at = 0, stop; at < source.length; at = stop) {
    const c = source[at];
    stop = at + 1;
    if (c === "\n") line++;
    else if (c === " ") continue;
    else if (c === "#") stop = skipWhile((x) => x !== "\n", source, at);
    else if (isDigit(c)) {
      stop = skipWhile(isDigit, source, at);
      tokens.push({ kind: "number", text: source.slice(at, stop), line });
    } else if (isLetter(c)) {
      stop = skipWhile(isNamePart, source, at);
      const text = source.slice(at, stop);
      tokens.push({ kind: KEYWORDS.has(text) ? "symbol" : "name", text, line });
    } else if (c === "'") {
      stop = skipWhile((x) => x !== "'", source, at + 1);
      if (stop === source.length) fail(`line ${line}: a string is never closed`);
      tokens.push({ kind: "string", text: source.slice(at + 1, stop++), line });
    } else {
      const pair = source.slice(at, at + 2);
      if (LONG_SYMBOLS.has(pair)) {
        tokens.push({ kind: "symbol", text: pair, line });
        stop++;
      } else if ("+-*/%<>=!(),;[]".includes(c)) tokens.push({ kind: "symbol", text: c, line });
      else fail(`line ${line}: unexpected character ${c}`);
    }
  }
  tokens.push({ kind: "end", text: "", line });
  return tokens;
}

const literal = (value) => ({ type: "literal", value });
const unary = (operator, operand) => ({ type: "unary", operator, operand });
const binary = (operator, left, right) => ({ type: "binary", operator, left, right });
const choice = (test, yes, no) => ({ type: "choice", test, yes, no });
const binding = (name, value, body) => ({ type: "binding", name, value, body });
const lambda = (parameters, body) => ({ type: "lambda", parameters, body });
const call = (callee, args) => ({ type: "call", callee, args });
const listOf = (items) => ({ type: "items", items });

class Parser {
  at = 0;

  constructor(tokens) {
    this.tokens = tokens;
  }

  unexpected(wanted) {
    const { line, text } = this.tokens[this.at];
    fail(`line ${line}: expected ${wanted}, found '${text}'`);
  }

  accept(symbol) {
    const { kind, text } = this.tokens[this.at];
    if (kind !== "symbol" || text !== symbol) return false;
    this.at++;
    return true;
  }

  expect(symbol) {
    if (!this.accept(symbol)) this.unexpected(symbol);
  }

  name() {
    return this.tokens[this.at].kind === "name" ? this.tokens[this.at++].text : this.unexpected("a name");
  }

  list(parseItem, closer) {
    const items = [];
    if (this.accept(closer)) return items;
    do items.push(parseItem()); while (this.accept(","));
    this.expect(closer);
    return items;
  }

  parameters() {
    this.expect("(");
    return this.list(() => this.name(), ")");
  }

  after(symbol) {
    this.expect(symbol);
    return this.expression(0);
  }

  operand() {
    const { kind, text } = this.tokens[this.at++];
    if (kind === "number") return literal(Number(text));
    if (kind === "string") return literal(text);
    if (kind === "name") return { type: "variable", name: text };
    switch (text) {
      case "true":
      case "false":
        return literal(text === "true");
      case "-":
      case "!":
        return unary(text, this.expression(TIGHTEST));
      case "(": {
        const inner = this.expression(0);
        this.expect(")");
        return inner;
      }
      case "[":
        return listOf(this.list(() => this.expression(0), "]"));
      case "if":
        return choice(this.expression(0), this.after("then"), this.after("else"));
      case "let":
        return binding(this.name(), this.after("="), this.after("in"));
      case "fn":
        return lambda(this.parameters(), this.after("=>"));
    }
    this.at--;
    this.unexpected("an expression");
  }

  expression(lowest) {
    let left = this.operand();
    for (;;) {
      const { kind, text } = this.tokens[this.at];
      if (kind !== "symbol") return left;
      if (this.accept("(")) {
        left = call(left, this.list(() => this.expression(0), ")"));
        continue;
      }
      const precedence = PRECEDENCES.get(text) ?? 0;
      if (precedence <= lowest) return left;
      this.at++;
      left = binary(text, left, this.expression(precedence));
    }
  }

  program() {
    const definitions = [];
    while (this.accept("def")) {
      definitions.push({ name: this.name(), parameters: this.parameters(), body: this.after("=") });
      this.expect(";");
    }
    const result = this.expression(0);
    return this.tokens[this.at].kind === "end" ? { definitions, result } : this.unexpected("the end");
  }
}

const applyUnary = (operator, value) => operator === "-" ? 0 - value : !value;

function applyBinary(operator, a, b) {
  switch (operator) {
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return a * b;
    case "/":
      return b === 0 ? fail("division by zero") : Math.floor(a / b);
    case "%":
      return b === 0 ? fail("division by zero") : a - b * Math.floor(a / b);
    case "==":
      return a === b;
    case "!=":
      return a !== b;
    case "<":
      return a < b;
    case "<=":
      return a <= b;
    case ">":
      return a > b;
    case ">=":
      return a >= b;
    case "&&":
      return a && b;
    default:
      return a || b;
  }
}

function simplify(expr) {
  switch (expr.type) {
    case "unary": {
      const operand = simplify(expr.operand);
      if (operand.type === "literal") return literal(applyUnary(expr.operator, operand.value));
      return unary(expr.operator, operand);
    }
    case "binary": {
      const { operator } = expr;
      const left = simplify(expr.left);
      const right = simplify(expr.right);
      if (right.type !== "literal") return binary(operator, left, right);
      if (left.type === "literal") return literal(applyBinary(operator, left.value, right.value));
      const isNeutral = (operator === "*" && right.value === 1) || (operator === "+" && right.value === 0);
      return isNeutral ? left : binary(operator, left, right);
    }
    case "choice": {
      const test = simplify(expr.test);
      if (test.type === "literal") return simplify(test.value ? expr.yes : expr.no);
      return choice(test, simplify(expr.yes), simplify(expr.no));
    }
    case "binding":
      return binding(expr.name, simplify(expr.value), simplify(expr.body));
    case "lambda":
      return lambda(expr.parameters, simplify(expr.body));
    case "call":
      return call(simplify(expr.callee), expr.args.map(simplify));
    case "items":
      return listOf(expr.items.map(simplify));
    default:
      return expr;
  }
}

function freeNames(bound, expr, found) {
  switch (expr.type) {
    case "variable":
      return void (bound.includes(expr.name) || found.add(expr.name));
    case "unary":
      return freeNames(bound, expr.operand, found);
    case "binary":
      freeNames(bound, expr.left, found);
      return freeNames(bound, expr.right, found);
    case "choice":
      freeNames(bound, expr.test, found);
      freeNames(bound, expr.yes, found);
      return freeNames(bound, expr.no, found);
    case "binding":
      freeNames(bound, expr.value, found);
      return freeNames([expr.name, ...bound], expr.body, found);
    case "lambda":
      return freeNames([...expr.parameters, ...bound], expr.body, found);
    case "call":
      freeNames(bound, expr.callee, found);
      return expr.args.forEach((argument) => freeNames(bound, argument, found));
    case "items":
      return expr.items.forEach((item) => freeNames(bound, item, found));
  }
}

function print(expr) {
  switch (expr.type) {
    case "literal":
      return typeof expr.value === "string" ? `'${expr.value}'` : `${expr.value}`;
    case "variable":
      return expr.name;
    case "unary":
      return expr.operator + print(expr.operand);
    case "binary":
      return `(${print(expr.left)} ${expr.operator} ${print(expr.right)})`;
    case "choice":
      return `if ${print(expr.test)} then ${print(expr.yes)} else ${print(expr.no)}`;
    case "binding":
      return `let ${expr.name} = ${print(expr.value)} in ${print(expr.body)}`;
    case "lambda":
      return `fn(${expr.parameters.join(", ")}) => ${print(expr.body)}`;
    case "call":
      return `${print(expr.callee)}(${expr.args.map(print).join(", ")})`;
    case "items":
      return `[${expr.items.map(print).join(", ")}]`;
  }
}

const printDefinition = ({ name, parameters, body }) => `def ${name}(${parameters.join(", ")}) = ${print(body)};`;

const BUILTINS = Object.entries({
  size: (items) => items.length,
  at: (items, index) => items[index] ?? fail(`no item ${index}`),
  push: (items, item) => [...items, item],
  text: (value) => `${value}`,
  max: (a, b) => Math.max(a, b),
});

function lookUp(name, scope, globals) {
  for (; scope !== null; scope = scope.outer) {
    if (scope.name === name) return scope.value;
  }
  return globals.get(name) ?? fail(`unknown name ${name}`);
}

function evaluate(globals, scope, expr) {
  switch (expr.type) {
    case "literal":
      return expr.value;
    case "variable":
      return lookUp(expr.name, scope, globals);
    case "unary":
      return applyUnary(expr.operator, evaluate(globals, scope, expr.operand));
    case "binary": {
      const left = evaluate(globals, scope, expr.left);
      if (expr.operator === "&&") return left && evaluate(globals, scope, expr.right);
      if (expr.operator === "||") return left || evaluate(globals, scope, expr.right);
      return applyBinary(expr.operator, left, evaluate(globals, scope, expr.right));
    }
    case "choice":
      return evaluate(globals, scope, evaluate(globals, scope, expr.test) ? expr.yes : expr.no);
    case "binding":
      return evaluate(
        globals,
        { name: expr.name, value: evaluate(globals, scope, expr.value), outer: scope },
        expr.body,
      );
    case "lambda":
      return { parameters: expr.parameters, body: expr.body, scope };
    case "items":
      return expr.items.map((item) => evaluate(globals, scope, item));
    case "call": {
      const target = evaluate(globals, scope, expr.callee);
      const values = expr.args.map((argument) => evaluate(globals, scope, argument));
      if (typeof target === "function") return target(...values);
      if (target.parameters === undefined) fail("only a function can be called");
      if (target.parameters.length !== values.length) fail("wrong number of arguments");
      let inner = target.scope;
      for (let index = 0; index < values.length; index++) {
        inner = { name: target.parameters[index], value: values[index], outer: inner };
      }
      return evaluate(globals, inner, target.body);
    }
  }
}

function run(source) {
  const program = new Parser(tokenize(source)).program();
  const definitions = program.definitions.map((d) => ({ ...d, body: simplify(d.body) }));
  const globals = new Map(BUILTINS);
  for (const { name, parameters, body } of definitions) globals.set(name, { parameters, body, scope: null });
  const uses = new Set();
  for (const { parameters, body } of definitions) freeNames(parameters, body, uses);
  return {
    value: evaluate(globals, null, simplify(program.result)),
    uses: [...uses],
    listing: definitions.map(printDefinition).join("\n"),
  };
}

export function main(sources) {
  return sources.map((source) => {
    try {
      return run(source);
    } catch (error) {
      return { error: error.message };
    }
  });
}
