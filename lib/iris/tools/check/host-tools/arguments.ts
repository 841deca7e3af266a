// Calls of the host's tools: where an argument cannot fit its schema, as far as the source shows.
import { clip } from "../../../../sandbox/errors.ts";
import { closest } from "../../../../sandbox/suggest.ts";
import { stepText } from "../../../boundary/host-paths.ts";
import {
  type DataType,
  type Form,
  formsOf,
  hasKind,
  isClosed,
  KIND_NAMES,
  type ListForm,
  oneOf,
  type RecordForm,
  recordsAmong,
  type Scalar,
  type ToolType,
  valuesAmong,
} from "../../../boundary/tools/data-type.ts";
import type { Expression, FieldValue, Span, Spread } from "../../../syntax/tree.ts";
import { isDoubtful, nearName } from "../edition2/doubts.ts";
import { operandsOf } from "../edition2/narrowing.ts";
import type { Inference } from "../inference.ts";
import { ANY_NUMBER, Kinds, mayBe, mustBe } from "../kinds.ts";
import {
  ANY,
  type Argument,
  arrow,
  asRecord,
  isBasic,
  isDynamic,
  literalOf,
  membersOf,
  type RecordType,
  type Type,
} from "../types.ts";
import { JSON_NUMBER, typeOfResult } from "./results.ts";

/** Recursive types unfold for ever; what lies beyond these is taken to fit. */
const MOST_COMPARISONS = 4000;
const DEEPEST = 24;

interface Misfit {
  /** A doubt is a warning, and an aside a note. */
  readonly weight: "failure" | "doubt" | "aside";
  readonly message: string;
  readonly span: Span;
  /** A field with one possible value has another, so this alternative is likely not the one that was meant. */
  readonly isWrongTag?: boolean;
}

/** A part of the argument. */
interface Part {
  readonly type: Type;
  readonly span: Span;
  /** The expressions that it may come from, one for each branch. */
  readonly sources: readonly Expression[];
  readonly path: string;
  readonly depth: number;
  /** It is an optional field, for which null means that it is left out. */
  readonly mayBeAbsent?: boolean;
}

const textOf = (value: Scalar): string => JSON.stringify(typeof value === "string" ? clip(value) : value);
const failures = (misfits: readonly Misfit[]): number => misfits.filter(({ weight }) => weight === "failure").length;

/** For a part that need not be there, as the items of a list need not. */
const softened = (misfit: Misfit): Misfit => misfit.weight === "failure" ? { ...misfit, weight: "doubt" } : misfit;

function wantedBy(forms: readonly Form[]): string {
  const texts = forms.flatMap((form) => "values" in form && form.values?.map(textOf) || KIND_NAMES[form.kind]);
  return clip(oneOf(texts), 400) || "left out";
}

/** The expressions that one may end in. */
function endsOf(node: Expression | undefined): Expression[] {
  if (node === undefined) return [];
  switch (node.kind) {
    case "if":
      return [...node.branches.map(({ body }) => body), node.otherwise].flatMap(endsOf);
    case "match":
      return node.arms.flatMap(({ body }) => endsOf(body));
    case "let":
      return endsOf(node.body);
    case "chain":
      return node.rest[0].operator === "??" ? operandsOf(node).flatMap(endsOf) : [node];
    default:
      return [node];
  }
}

function literalIn(node: Expression): { value: Scalar; span: Span }[] {
  if (node.kind === "int") return [{ value: Number(node.value), span: node }];
  return node.kind === "string" || node.kind === "bool" || node.kind === "float"
    ? [{ value: node.value, span: node }]
    : [];
}

function fieldsIn(node: Expression): readonly FieldValue[] {
  if (node.kind === "record" || node.kind === "struct") return node.fields;
  const updates = node.kind === "update" ? node.fields.filter(({ path }) => path.length === 1) : [];
  return updates.map(({ path: [name], value }) => ({ name, value }));
}

const itemsIn = (node: Expression): readonly (Expression | Spread)[] =>
  node.kind === "list" || node.kind === "tuple" ? node.items : [];

/** The part that these expressions write, inside `whole`. */
function partOf(whole: Part, step: string, type: Type, written: readonly (Expression | Spread)[]): Part {
  const sources = written.flatMap((node) => node.kind === "spread" ? [] : endsOf(node));
  const span = written.length === 1 ? written[0] : whole.span;
  return { type, span, sources, path: whole.path + step, depth: whole.depth + 1 };
}

/** For the records of several branches, which the checker has joined, and each of which may be another alternative. */
function anyOf(records: readonly RecordForm[]): RecordForm {
  const names = new Set(records.flatMap(({ fields }) => [...fields.keys()]));
  const fields = [...names].map((name) => {
    const slots = records.map(({ fields }) => fields.get(name));
    const forms = formsOf(slots.flatMap((slot) => slot?.type ?? []));
    return [name, { type: { forms, notes: [] }, isRequired: slots.every((slot) => slot?.isRequired) }] as const;
  });
  const forms = formsOf(records.flatMap(({ others }) => others ?? []));
  const isUnsaid = forms.length === 0 && !records.every(isClosed);
  return { kind: "record", fields: new Map(fields), others: isUnsaid ? undefined : { forms, notes: [] } };
}

class Comparison {
  #remaining = MOST_COMPARISONS;

  constructor(private readonly inference: Inference) {}

  misfits(part: Part, forms: readonly Form[]): Misfit[] {
    if (--this.#remaining < 0 || part.depth > DEEPEST) return [];
    const members = membersOf(part.type);
    const present = members.filter((member) => !isBasic(member, "Unit"));
    const nothing = members.find((member) => isBasic(member, "Unit"));
    const isEmpty = this.inference.edition === 1 && hasKind(forms, "list", "record");
    const refusesNull = nothing !== undefined && !part.mayBeAbsent && !hasKind(forms, "null", "any") && !isEmpty;
    if (present.length === 0) return refusesNull ? [this.#wrongKind(part, forms)] : [];
    // Typing is gradual: one alternative of the value that fits is enough.
    const each = present.map((shape) => this.#ofShape({ ...part, type: shape }, forms));
    const found = each.reduce((a, b) => failures(b) < failures(a) ? b : a);
    if (failures(found) > 0) return nothing && !refusesNull ? found.map(softened) : found;
    if (!refusesNull) return found;
    const message = `${part.path} must be ${wantedBy(forms)}, but it may be null; give it a default with \`??\``;
    return [...found, { weight: isDoubtful(this.inference, nothing) ? "aside" : "doubt", message, span: part.span }];
  }

  #wrongKind({ path, type, span }: Part, forms: readonly Form[]): Misfit {
    const found = literalOf(type) ?? this.inference.quoted(type);
    return { weight: "failure", message: `${path} must be ${wantedBy(forms)}, but it is ${found}`, span };
  }

  #ofShape(part: Part, forms: readonly Form[]): Misfit[] {
    const { type } = part;
    if (type.kind === "function") return [this.#wrongKind(part, forms)];
    if (hasKind(forms, "any")) return [];
    if (isDynamic(type)) return this.#ofScalar(part, forms);
    const alike = forms.filter((form) => this.#isOfKind(type, form));
    if (alike.length === 0) return [this.#wrongKind(part, forms)];
    const given = asRecord(type);
    const records = recordsAmong(alike);
    const isJoined = given !== undefined && (part.sources.length > 1 || (given.partial?.size ?? 0) > 0);
    if (isJoined && records.length > 1) return this.#ofRecord(part, given, anyOf(records));
    const each = alike.map((form) => {
      if (form.kind === "list") return this.#ofList(part, form);
      if (form.kind !== "record") return undefined;
      return given ? this.#ofRecord(part, given, form) : this.#ofEntries(part, form);
    });
    return each.includes(undefined) ? this.#ofScalar(part, forms) : this.#likeliest(part, alike, each as Misfit[][]);
  }

  #isOfKind(type: Type, { kind }: Form): boolean {
    const isLenient = this.inference.edition === 1;
    switch (kind) {
      case "bool":
        return mayBe(type, Kinds.Bool | (isLenient ? Kinds.Int : 0));
      case "int":
        return mayBe(type, ANY_NUMBER) && Number.isInteger(literalOf(type) ?? 0);
      case "number":
        return mayBe(type, ANY_NUMBER);
      case "string":
        // Arithmetic whose kind is not known may give a Decimal.
        return mayBe(type, Kinds.String | Kinds.Decimal) ||
          (!isLenient && isBasic(type, "Number") && type !== JSON_NUMBER);
      case "list":
        return mayBe(type, Kinds.List) && asRecord(type) === undefined;
      case "record":
        return mayBe(type, Kinds.State | Kinds.Tagged) || (type.kind === "tuple" && !!(type.fields ?? type.isMixed));
      default:
        return false;
    }
  }

  /** What is wrong by the alternative that comes closest. */
  #likeliest({ path }: Part, forms: readonly Form[], each: readonly Misfit[][]): Misfit[] {
    const tagged = each.filter((misfits) => !misfits.some(({ isWrongTag }) => isWrongTag));
    const closer = (a: Misfit[], b: Misfit[]): Misfit[] =>
      (failures(b) - failures(a) || b.length - a.length) < 0 ? b : a;
    if (tagged.length > 0 || forms.length === 1) {
      return (tagged.length > 0 ? tagged : each).reduce(closer).map((misfit) => ({ ...misfit, isWrongTag: false }));
    }
    const wrongTags = each.map((misfits) => misfits.find(({ isWrongTag }) => isWrongTag)!);
    const wanted = clip(oneOf(wrongTags.map(({ message }) => message.replace(/, but it is .*/s, ""))), 400);
    return [{ ...wrongTags[0], isWrongTag: false, message: `${path} is none of its alternatives: ${wanted}` }];
  }

  #ofScalar({ type, sources, span, path }: Part, forms: readonly Form[]): Misfit[] {
    const known = type.kind === "basic" && !mustBe(type, Kinds.Decimal) ? type.text ?? type.value : undefined;
    const written = sources.flatMap(literalIn);
    const literals = written.length > 0 || known === undefined ? written : [{ value: known, span }];
    return literals.flatMap(({ value, span }) => {
      const kinds = typeof value === "number" ? ["int", "number"] : [typeof value === "string" ? "string" : "bool"];
      const values = valuesAmong(forms.filter(({ kind }) => kinds.includes(kind)));
      if (values === undefined || values.includes(value)) return [];
      const near = typeof value === "string" ? closest(value, values.map(String)) : undefined;
      const hint = near === undefined ? "" : `; did you mean ${textOf(near)}?`;
      const message = `${path} must be ${wantedBy(forms)}, but it is ${textOf(value)}${hint}`;
      return { weight: "failure", message, span, isWrongTag: values.length === 1 };
    });
  }

  #ofList(whole: Part, { leading, item }: ListForm): Misfit[] {
    const { type } = whole;
    const lists = whole.sources.map(itemsIn);
    const inner = (part: Part, { forms }: DataType): Misfit[] =>
      this.misfits(part, forms).map((misfit) => ({ ...misfit, isWrongTag: false }));
    if (type.kind === "tuple") {
      return type.items.flatMap((each, index) => {
        const written = lists.flatMap((items) => items[index] ?? []);
        return inner(partOf(whole, `[${index}]`, each, written), leading[index] ?? item);
      });
    }
    if (type.kind !== "list" || leading.length > 0) return [];
    return inner(partOf(whole, "[…]", type.item, lists.flat()), item).map(softened);
  }

  /** A record whose keys are not known. */
  #ofEntries(whole: Part, { fields, others }: RecordForm): Misfit[] {
    const { type } = whole;
    if (type.kind !== "basic" || !type.entries || fields.size > 0 || !others?.forms.length) return [];
    return this.misfits(partOf(whole, "[…]", type.entries, []), others.forms).map(softened);
  }

  #ofRecord(whole: Part, given: RecordType, form: RecordForm): Misfit[] {
    const { sources, span, path } = whole;
    const fields = Map.groupBy(sources.flatMap(fieldsIn), ({ name }) => name.text);
    const lacking = [...form.fields.keys()].filter((name) => !given.fields.has(name));
    const misfits: Misfit[] = [];
    let isMisspelt = false;
    for (const [name, type] of given.fields) {
      const written = fields.get(name) ?? [];
      const part = partOf(whole, stepText(clip(name)), type, written.map(({ value }) => value));
      const slot = form.fields.get(name);
      let found: Misfit[];
      if (slot || (form.others && !isClosed(form))) {
        found = this.misfits({ ...part, mayBeAbsent: slot?.isRequired === false }, (slot?.type ?? form.others!).forms);
      } else {
        const near = nearName(this.inference, name, lacking);
        isMisspelt ||= near !== "";
        // Where the schema does not forbid other fields, a record that was made for more than this call may have them.
        const weight = isClosed(form) ? "failure" : near || written.length > 0 ? "doubt" : "aside";
        const hint = near || `; it has ${clip([...form.fields.keys()].join(", "), 200) || "none"}`;
        found = [{ weight, message: `${part.path} is not a known field${hint}`, span: written[0]?.name ?? span }];
      }
      misfits.push(...given.partial?.has(name) ? found.map(softened) : found);
    }
    const missing = lacking.filter((name) => form.fields.get(name)!.isRequired);
    if (missing.length === 0 || given.others === "any") return misfits;
    const isExact = given.others === "none" || whole.type.kind === "tuple";
    const paths = clip(missing.map((name) => path + stepText(name)).join(", "), 200);
    const message = `${paths} ${missing.length > 1 ? "are" : "is"} missing`;
    if (isExact) return [...misfits, { weight: "failure", message, span }];
    const weight = isMisspelt ? "doubt" : "aside";
    return [...misfits, { weight, message: `${message}, unless this has more than its type names`, span }];
  }
}

export function typeOfTool(inference: Inference, name: string, { input, output }: ToolType): Type {
  const result = typeOfResult(output, inference.trusting);
  const apply = ([argument]: readonly Argument[]): Type => {
    const part = { ...argument, sources: endsOf(argument.node), path: "input", depth: 0 };
    // What is wrong for any arguments of the enclosing function is a mistake even where `try` would catch it.
    const isMistake = !inference.isRepeating;
    for (const { weight, message, span } of new Comparison(inference).misfits(part, input.forms)) {
      const text = `\`${name}\`: ${message}`;
      if (weight === "failure") inference.fail("TypeError", text, span, isMistake);
      else if (weight === "doubt") inference.warn("TypeError", text, span, isMistake);
      else inference.note("TypeError", text, span);
    }
    return result;
  };
  return arrow([ANY], result, { name, code: { isPrimitive: true, apply } });
}
