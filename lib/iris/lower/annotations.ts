// The types that annotations make plain. In edition 1 they decide between structs that share a field name, and in
// edition 2 they tell which fields may be absent.
import { SourceFile } from "../../sandbox/source.ts";
import type { Primitive } from "../graph/primitive.ts";
import { BUILT_IN_TYPES, heldArguments } from "../resolve/built-in-types.ts";
import type { Meaning } from "../resolve/meaning.ts";
import { type Struct, TypeScope } from "../resolve/type-scope.ts";
import { isCapitalized } from "../syntax/cursor.ts";
import { callOfStage } from "../syntax/functions.ts";
import { parseType } from "../syntax/parser.ts";
import type { Expression, ExpressionOf, FieldValue, Type } from "../syntax/tree.ts";
import type { Lowering } from "./lowering.ts";

export function structOfLiteral(lowering: Lowering, values: readonly FieldValue[], expected: Type | undefined): Struct {
  const { types } = lowering.module;
  const names = values.map((field) => field.name.text);
  const annotated = types.structOf(expected);
  const fits = annotated?.fields.length === new Set(names).size && names.length === annotated.fields.length &&
    names.every((name) => annotated.indexes.has(name));
  return fits ? annotated : types.structOfLiteral(values);
}

export function withoutOptional({ module: { types } }: Lowering, type: Type | undefined): Type | undefined {
  const expanded = types.expand(type);
  return expanded?.kind === "optional" ? types.expand(expanded.base) : expanded;
}

/** Of a list, or of the values of a record. */
export function itemAnnotation(lowering: Lowering, container: Type | undefined): Type | undefined {
  const type = withoutOptional(lowering, container);
  if (type?.kind !== "named" || lowering.module.types.lookUp(type)) return undefined;
  const builtIn = BUILT_IN_TYPES.get(type.name);
  return builtIn?.form === "sum" ? undefined : heldArguments(builtIn, type.args)[0];
}

export function fieldAnnotation(lowering: Lowering, record: Type | undefined, key: string | number): Type | undefined {
  const container = withoutOptional(lowering, record);
  if (container?.kind === "tuple" && typeof key === "number") return container.items[key];
  const struct = lowering.module.types.structOf(container);
  return struct?.fields[typeof key === "number" ? key : struct.indexes.get(key) ?? -1]?.type;
}

/** Where the items of a primitive's last argument, a list, go. */
interface ItemFlow {
  readonly parameters: readonly (Type | undefined)[];
  readonly result: Type | undefined;
  readonly isItem: (type: Type | undefined) => boolean;
}

const flows = new WeakMap<Primitive, ItemFlow>();

function itemFlowOf(primitive: Primitive): ItemFlow {
  let flow = flows.get(primitive);
  if (flow === undefined) {
    const type = parseType(new SourceFile(primitive.name, primitive.type), 2);
    const { parameters, result } = new TypeScope().split(type, primitive.arity);
    const data = parameters.at(-1);
    const [item] = data?.kind === "named" ? data.args : [];
    const variable = item?.kind === "named" && !isCapitalized(item.name) ? item.name : undefined;
    flow = { parameters, result, isItem: (other) => other?.kind === "named" && other.name === variable };
    flows.set(primitive, flow);
  }
  return flow;
}

/** For a lambda that is argument `index` of a call such as `List.map`: the annotations of its parameters. */
export function parameterAnnotations(
  lowering: Lowering,
  primitive: Primitive,
  index: number,
  data: Type | undefined,
): (Type | undefined)[] {
  const item = itemAnnotation(lowering, data);
  if (item === undefined) return [];
  const { parameters, isItem } = itemFlowOf(primitive);
  const annotations: (Type | undefined)[] = [];
  for (let rest = parameters[index]; rest?.kind === "arrow"; rest = rest.to) {
    annotations.push(isItem(rest.from) ? item : undefined);
  }
  return annotations;
}

/** Of a call's result. `data` is the annotation of its last argument. */
export function annotationOfCall(lowering: Lowering, callee: Expression, count: number, data?: Type): Type | undefined {
  const meaning = data && lowering.meaningOf(callee);
  if (meaning?.kind === "primitive" && meaning.primitive.arity === count) {
    const { result, isItem } = itemFlowOf(meaning.primitive);
    if (result?.kind === "named" && result.name === "List" && isItem(result.args[0])) return data;
    return isItem(result?.kind === "optional" ? result.base : result) ? itemAnnotation(lowering, data) : undefined;
  }
  const { parameters, result } = lowering.module.types.split(annotationOf(lowering, callee), count);
  return parameters.length === count ? result : undefined;
}

function annotationOfChain(lowering: Lowering, { first, rest }: ExpressionOf<"chain">): Type | undefined {
  if (rest[0].operator === "??") return withoutOptional(lowering, annotationOf(lowering, first));
  if (rest[0].operator !== "|>") return undefined;
  return rest.reduce((data, { operand }) => {
    const { callee, args } = callOfStage(operand);
    return annotationOfCall(lowering, callee, args.length + 1, data);
  }, annotationOf(lowering, first));
}

function annotationOfName(lowering: Lowering, meaning: Meaning): Type | undefined {
  if (meaning.kind === "local") return lowering.placeOf(meaning).type;
  if (meaning.kind !== "binding") return undefined;
  const { declaration, arity } = meaning.binding;
  const isStruct = arity === 0 && declaration !== undefined && "body" in declaration &&
    declaration.body.kind === "struct";
  return declaration?.type ?? (isStruct ? annotationOf(lowering, declaration.body) : undefined);
}

export function annotationOf(lowering: Lowering, expression: Expression): Type | undefined {
  switch (expression.kind) {
    case "apply": {
      const { callee, args } = expression;
      const data = lowering.isStrict ? annotationOf(lowering, args.at(-1)!) : undefined;
      return annotationOfCall(lowering, callee, args.length, data);
    }
    case "struct": {
      const { fields } = structOfLiteral(lowering, expression.fields, undefined);
      return { kind: "struct", fields, start: expression.start, end: expression.end };
    }
    case "name":
    case "access": {
      const meaning = lowering.meaningOf(expression);
      if (meaning !== undefined) return annotationOfName(lowering, meaning);
      if (expression.kind === "name") return undefined;
      return fieldAnnotation(lowering, annotationOf(lowering, expression.target), expression.key);
    }
    case "index": {
      const { target, index } = expression;
      const container = annotationOf(lowering, target);
      const field = index.kind === "string" ? fieldAnnotation(lowering, container, index.value) : undefined;
      return field ?? itemAnnotation(lowering, container);
    }
    case "update":
      return annotationOf(lowering, expression.target);
    case "chain":
      return lowering.isStrict ? annotationOfChain(lowering, expression) : undefined;
    default:
      return undefined;
  }
}
