// Which definitions and lambdas are functions, and of how many parameters.
import type { Definition, Expression, LetItem, Pattern } from "./tree.ts";

export interface FunctionParts {
  readonly params: readonly Pattern[];
  readonly body: Expression;
  /** Undefined for a lambda that no definition names. */
  readonly definition?: Definition;
}

/** A graph numbers the inputs of its lambdas from 128. */
export const MOST_PARAMETERS = 127;

/** `\a -> \b -> e` is one function of two parameters. */
export function mergeLambdas(params: readonly Pattern[], body: Expression): FunctionParts {
  while (body.kind === "lambda" && params.length + body.params.length <= MOST_PARAMETERS) {
    params = [...params, ...body.params];
    body = body.body;
  }
  return { params, body };
}

/** `let f = \x -> …` counts as the function that it is, unless it has a contract. */
export function partsOf(definition: Definition): FunctionParts {
  const { params, body, requires, ensures } = definition;
  const isLambda = params.length === 0 && body.kind === "lambda" && requires.length + ensures.length === 0;
  return isLambda ? { ...mergeLambdas([], body), definition } : { params, body, definition };
}

/** Undefined for a definition with no parameters. */
export function asFunction(definition: Definition): FunctionParts | undefined {
  const parts = partsOf(definition);
  return parts.params.length > 0 ? parts : undefined;
}

/** What `x |> stage` calls, and the arguments that come before `x`. */
export function callOfStage(stage: Expression): { callee: Expression; args: readonly Expression[] } {
  return stage.kind === "apply" ? stage : { callee: stage, args: [] };
}

/** Whether it only names a value that is no function, with no annotation and no contract, as most local ones do. */
export function isPlainValue({ definitions }: LetItem): boolean {
  const { params, type, requires, ensures, body } = definitions[0];
  return definitions.length === 1 && params.length + requires.length + ensures.length === 0 && type === undefined &&
    body.kind !== "lambda";
}
