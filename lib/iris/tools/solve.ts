// Finds a function from the `-- test:` comments of a file, and checks it by running it.
import { Call } from "../../sandbox/call.ts";
import { caught, IrisError } from "../../sandbox/errors.ts";
import { Gate, Scope } from "../../sandbox/gate.ts";
import { UNLIMITED } from "../../sandbox/limits.ts";
import { Host, Sandbox } from "../../sandbox/sandbox.ts";
import { SourceFile } from "../../sandbox/source.ts";
import { closureOf } from "../engine/code/linearize.ts";
import { evaluate } from "../engine/interpreter/fiber.ts";
import { loadPrimitives } from "../guest/primitives.ts";
import { literalValue } from "../lower/lowering.ts";
import { lowerModule } from "../lower/module.ts";
import { isSame } from "../reflect/evolve/data.ts";
import { DEFAULT_GENERATIONS, type Example, search, type SearchOptions } from "../reflect/evolve/search.ts";
import { tokenize } from "../syntax/lexer.ts";
import { editionOf, parseExpression, parseModule } from "../syntax/parser.ts";
import type { Edition, Expression, Spread } from "../syntax/tree.ts";
import { asList, copyItems } from "../values/list.ts";
import { listOf } from "../values/strict/need.ts";
import { isTuple, type Value } from "../values/value.ts";
import { NOTATIONS } from "./literal.ts";

export { DEFAULT_GENERATIONS, editionOf };

const TEST_COMMENT = /^([ \t]*--[ \t]*test:)(.*)$/gm;
const FORM = "write a case as `-- test: (1, 2) -> 3`";

export interface Solution {
  readonly definition: string;
  readonly cases: number;
  /** A line for each case that it gets wrong. */
  readonly misses: readonly string[];
}

interface WrittenCase {
  readonly line: number;
  readonly inputs: Value;
  /** Written in square brackets, so that it is one input whatever its length. */
  readonly isList: boolean;
  readonly expected: Value;
}

function literalOf(expression: Expression | Spread): Value {
  if (expression.kind === "tuple" || expression.kind === "list") return expression.items.map(literalOf);
  if (expression.kind === "unit" || ("value" in expression)) return literalValue(expression);
  throw new IrisError("SyntaxError", "a case holds only literals and tuples of them");
}

function parseCase(text: string, edition: Edition): Omit<WrittenCase, "line"> {
  const arrow = tokenize(new SourceFile("", text), edition).tokens.find(({ kind }) => kind === "->");
  if (arrow === undefined) throw new IrisError("SyntaxError", "this case has no `->`");
  const [inputs, expected] = [text.slice(0, arrow.start), text.slice(arrow.end)]
    .map((part) => parseExpression(new SourceFile("", part), edition));
  return { inputs: literalOf(inputs), isList: inputs.kind === "list", expected: literalOf(expected) };
}

function casesIn(source: SourceFile, edition: Edition): WrittenCase[] {
  const cases = [...source.text.matchAll(TEST_COMMENT)].map(({ 1: marker, 2: text, index }) => {
    const parsed = caught(() => parseCase(text, edition));
    if (parsed instanceof IrisError) {
      throw source.error("SyntaxError", `${parsed.message}; ${FORM}`, index + marker.length);
    }
    return { line: source.position(index).line, ...parsed };
  });
  if (cases.length === 0) throw new IrisError("SyntaxError", `${source.name} has no cases; ${FORM}`);
  return cases;
}

/** Tuples of one length are several inputs. If their lengths differ, each is one list. */
function examplesOf(cases: readonly WrittenCase[]): Example[] {
  const lengths = new Set(cases.map(({ inputs }) => asList(inputs)?.length));
  return cases.map(({ inputs, isList, expected }) => ({
    inputs: lengths.size === 1 && !isList && isTuple(inputs) ? inputs : [inputs],
    expected,
  }));
}

function plainLists(call: Call, value: Value, edition: Edition): Value {
  const list = edition === 2 ? listOf(value) : asList(value);
  return list === undefined ? value : copyItems(call, list).map((item) => plainLists(call, item, edition));
}

export const isFunctionName = (name: string, edition: Edition): boolean =>
  /^[a-z_]\w*$/.test(name) && name !== "_" && tokenize(new SourceFile("", name), edition).tokens[0].kind === "name";

export async function solve(source: SourceFile, options: Required<SearchOptions>): Promise<Solution> {
  const { edition } = options;
  const show = NOTATIONS[edition];
  const cases = casesIn(source, edition);
  const examples = examplesOf(cases);
  const sandbox = new Sandbox(new Host("interpreter", UNLIMITED), new Gate(), source.name);
  // The generations bound the work.
  const call = new Call(sandbox, UNLIMITED, undefined, false);
  // A call that cannot wait never yields.
  const definition = search(call, examples, options).next().value!;

  const syntax = parseModule(new SourceFile(options.name, definition), edition);
  const primitives = await loadPrimitives(edition, syntax.qualifiers);
  const origin = { source: syntax.source, scope: Scope.UNRESTRICTED, primitives };
  const [binding] = lowerModule(syntax, { origin, imports: [] }).bindings;
  const faultOn = ({ inputs, expected }: Example): string | undefined => {
    const fault = caught(() => {
      const actual = evaluate(call, closureOf(binding), [...inputs]) as Value;
      return isSame(plainLists(call, actual, edition), plainLists(call, expected, edition))
        ? undefined
        : `gives ${show(call, actual)}`;
    });
    return fault instanceof IrisError ? `fails with ${fault.code}` : fault;
  };
  const misses = cases.flatMap(({ line, inputs, expected }, index) => {
    const fault = faultOn(examples[index]);
    return fault ? `${source.name}:${line}: ${show(call, inputs)} ${fault}, not ${show(call, expected)}` : [];
  });
  return { definition, cases: cases.length, misses };
}
