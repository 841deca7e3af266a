import type { Token, TokenKind } from "../../syntax/token.ts";
import type {
  Arm,
  Definition,
  Expression,
  ExpressionOf,
  FieldUpdate,
  FieldValue,
  LetItem,
  Literal,
  LocalBinding,
  Spread,
} from "../../syntax/tree.ts";
import { BREAK, type Doc, group, hang, hangOrHug, hug, indent, LINE, SOFT_LINE } from "./layout.ts";
import { type Context, list, phrase, touchesConstructor } from "./phrases.ts";
import type { Tokens } from "./tokens.ts";

const ENDS_TYPE = new Set<TokenKind>(["[", "requires", "ensures", "="]);

const isBlock = ({ kind }: Expression): boolean => kind === "let" || kind === "if" || kind === "match";
const isNumber = ({ kind }: Token | Expression): boolean => kind === "int" || kind === "float" || kind === "decimal";
const isCollection = ({ kind }: Expression): boolean => kind === "record" || kind === "update" || kind === "list";

/** Whether it reads well begun on the line of what leads to it, and ended below. */
function opensOnFirstLine(tokens: Tokens, node: Expression): boolean {
  if (node.kind === "try") return opensOnFirstLine(tokens, node.body);
  if (node.kind !== "apply") return node.kind === "lambda" || isBulky(tokens, node);
  return node.args.some((arg) => arg.kind === "lambda") || isBulky(tokens, node.args.at(-1)!);
}

function isBulky(tokens: Tokens, node: Expression): boolean {
  if (node.kind === "string" || node.kind === "template") return tokens.edition === 2 && tokens.spansLines(node);
  return isCollection(node) || node.kind === "struct" || (node.kind === "tuple" && node.items.length > 3);
}

/** The expression after `=`, `->`, `then` or `else`, or an argument. One that its author put below stays below. */
function following(context: Context, node: Expression, below = context.tokens.startsLine): Doc {
  const doc = expression(context, node);
  if (below) return indent(BREAK, doc);
  if (!opensOnFirstLine(context.tokens, node)) return hang(doc);
  return node.kind === "apply" || node.kind === "try" ? hangOrHug(doc) : hug(doc);
}

export function expression(context: Context, node: Expression): Doc {
  const { tokens } = context;
  const before = tokens.commentsBefore();
  // The tree has no node for parentheses that only group; they are the tokens before the node's own start.
  if (tokens.next.start >= node.start) return [before, bare(context, node)];
  const open = tokens.take();
  if (node.kind === "lambda" && tokens.at("\\")) {
    const { doc, hugsBody } = lambda(context, node);
    return [before, group(open, doc, hugsBody ? "" : SOFT_LINE, tokens.take())];
  }
  const inner = expression(context, node);
  if (!isBlock(node)) return [before, open, inner, tokens.take()];
  return [before, group(open, indent(SOFT_LINE, inner), SOFT_LINE, tokens.take())];
}

function bare(context: Context, node: Expression): Doc {
  const { tokens } = context;
  switch (node.kind) {
    case "tuple":
    case "list":
      return list(
        tokens,
        (index) => element(context, node.items[index]),
        node.items.every(isPlain) ? "filled" : "one a line",
      );
    case "struct":
    case "record":
      return list(tokens, (index) => fieldValue(context, node.fields[index]), "one a line");
    case "update": {
      const head = (): Doc => indent(" ", expression(context, node.target), " ", tokens.take());
      return list(tokens, (index) => fieldUpdate(context, node.fields[index]), "one a line", head);
    }
    case "template":
      return tokens.take(node.end);
    case "try":
      return [tokens.take(), " ", expression(context, node.body)];
    case "index": {
      const opening = [expression(context, node.target), node.isOptional ? tokens.take() : "", tokens.take()];
      return [opening, indent(expression(context, node.index)), tokens.take()];
    }
    case "access": {
      const target = expression(context, node.target);
      const wouldBeFloat = isNumber(node.target) && isNumber(tokens.previous);
      return [target, wouldBeFloat ? " " : "", tokens.take(), tokens.take()];
    }
    case "apply":
      return application(context, node);
    case "unary": {
      const operator = tokens.take();
      // Touching, these would be a comment or a negative literal.
      const apart = node.operator === "-" && (tokens.at("-") || isNumber(tokens.next));
      return [operator, apart ? " " : "", expression(context, node.operand)];
    }
    case "chain":
      return chain(context, node);
    case "lambda":
      return group(lambda(context, node).doc);
    case "let":
      return [
        node.bindings.map((binding) => [localBinding(context, binding), BREAK, tokens.paragraph()]),
        expression(context, node.body),
      ];
    case "if":
      return conditional(context, node);
    case "match": {
      const head = [tokens.take(), " ", indent(expression(context, node.subject)), " ", tokens.take()];
      return [head, node.arms.map((each) => [BREAK, tokens.paragraph(), arm(context, each)])];
    }
    default: {
      node satisfies Literal | ExpressionOf<"name" | "section">;
      const docs: Doc[] = [];
      while (tokens.next.start < node.end) docs.push(tokens.take());
      return docs;
    }
  }
}

function element(context: Context, node: Expression | Spread): Doc {
  return node.kind === "spread" ? [context.tokens.take(), expression(context, node.list)] : expression(context, node);
}

function isPlain(node: Expression | Spread): boolean {
  if (node.kind === "spread") return false;
  return isNumber(node) || node.kind === "bool" || node.kind === "name" ||
    (node.kind === "string" && node.value.length < 16);
}

export function fieldValue(context: Context, { name, value }: FieldValue): Doc {
  const { tokens } = context;
  const key = tokens.take();
  if (value.start === name.start) return key;
  return [key, tokens.at(":") ? "" : " ", tokens.take(), following(context, value)];
}

function fieldUpdate(context: Context, { path, value }: FieldUpdate): Doc {
  const steps = path.slice(1).map(() => [context.tokens.take(), context.tokens.take()]);
  return [steps, fieldValue(context, { name: path.at(-1)!, value })];
}

function application(context: Context, node: ExpressionOf<"apply">): Doc {
  const { tokens } = context;
  const callee = expression(context, node.callee);
  const args = node.args.map((arg, index) => {
    const touches = index === 0 && touchesConstructor(tokens.previous, tokens.next);
    return touches ? expression(context, arg) : following(context, arg);
  });
  return [callee, args];
}

function chain(context: Context, node: ExpressionOf<"chain">): Doc {
  const { tokens } = context;
  const first = expression(context, node.first);
  const isPipeline = node.rest[0].operator === "|>";
  const rest = node.rest.map(({ operand }) => {
    const space = isPipeline && tokens.startsLine ? BREAK : LINE;
    const link = [tokens.take(), " ", expression(context, operand)];
    return isPipeline || node.rest.length > 1 ? [space, link] : [group(space, link)];
  });
  return group(first, isPipeline ? rest : indent(rest));
}

/** A record or a list opens on the line of the arrow, and its closing bracket ends the lambda. */
function lambda(context: Context, node: ExpressionOf<"lambda">): { doc: Doc; hugsBody: boolean } {
  const { tokens } = context;
  const head = [tokens.take(), phrase(context, (token) => token.kind === "->"), " ", tokens.take()];
  if (node.body.kind === "lambda" && tokens.at("\\") && !tokens.startsLine) {
    const { doc, hugsBody } = lambda(context, node.body);
    return { doc: [head, " ", doc], hugsBody };
  }
  const { startsLine } = tokens;
  const body = expression(context, node.body);
  const hugsBody = isCollection(node.body) && !startsLine;
  return { doc: [head, hugsBody ? [" ", body] : indent(startsLine ? BREAK : LINE, body)], hugsBody };
}

function conditional(context: Context, node: ExpressionOf<"if">): Doc {
  const { tokens } = context;
  const docs = node.branches.map(({ condition, body }, index) => {
    const test = [tokens.take(), " ", indent(expression(context, condition)), " ", tokens.take()];
    const outcome = following(context, body, tokens.startsLine || body.kind === "if");
    const space = node.branches.length > 1 || tokens.startsLine ? BREAK : LINE;
    return [index > 0 ? " " : "", test, outcome, space, tokens.take()];
  });
  return group(docs, following(context, node.otherwise));
}

function arm(context: Context, node: Arm): Doc {
  const { tokens } = context;
  const bar = tokens.at("|") ? tokens.take() : "|";
  const ends = (token: Token): boolean =>
    token.kind === "->" || token.kind === "|" ||
    (token.start >= node.pattern.end && token.kind === "name" && token.text === "when");
  const patterns = [indent(phrase(context, ends))];
  while (tokens.at("|")) {
    patterns.push(group(tokens.startsLine ? BREAK : LINE, tokens.take(), " ", indent(phrase(context, ends))));
  }
  const guard = node.guard ? [" ", tokens.take(), " ", indent(expression(context, node.guard))] : "";
  return [bar, " ", patterns, guard, " ", tokens.take(), following(context, node.body)];
}

function localBinding(context: Context, binding: LocalBinding): Doc {
  const { tokens } = context;
  const value = binding.kind === "let" ? binding.definitions.at(-1)!.body : binding.value;
  const doc = binding.kind === "let" ? letItem(context, binding) : [
    phrase(context, (token) => token.kind === "="),
    " ",
    tokens.take(),
    following(context, value),
  ];
  return isBlock(value) ? group(doc, LINE, tokens.take()) : [doc, " ", tokens.take()];
}

export function letItem(context: Context, item: LetItem): Doc {
  return item.definitions.map((each, index) => [
    index > 0 ? [BREAK, context.tokens.paragraph()] : "",
    definition(context, each),
  ]);
}

function definition(context: Context, node: Definition): Doc {
  const { tokens } = context;
  const head = phrase(context, (token) => token.start >= (node.params.at(-1) ?? node.name).end);
  const type = node.type ? hang(tokens.take(), " ", phrase(context, (token) => ENDS_TYPE.has(token.kind))) : "";
  const cost = node.cost ? hang(phrase(context, (token) => token.kind !== "[")) : "";
  const clauses = [...node.requires, ...node.ensures]
    .sort((a, b) => a.start - b.start)
    .map((clause) => indent(BREAK, tokens.take(), " ", expression(context, clause)));
  const equals = clauses.length > 0 ? indent(BREAK, tokens.take()) : [" ", tokens.take()];
  return [head, type, cost, clauses, equals, following(context, node.body)];
}
