// What a model needs to write scripts: the language card, and the tools as IRIS declarations. Nothing parses this text.
// @ts-ignore: tsc does not know text imports, which both hosts and esbuild do.
import card from "../../../docs/card.md" with { type: "text" };
import {
  type DataType,
  type Form,
  formsOf,
  hasKind,
  type ListForm,
  oneOf,
  type RecordForm,
  type ToolType,
} from "../../iris/boundary/tools/data-type.ts";
import { BUILT_IN_TYPES } from "../../iris/resolve/built-in-types.ts";
import { isPlainKey, quoteText } from "../../iris/values/strict/show.ts";
import type { Tool } from "./options.ts";

const INTRODUCTION = `## Tools

These functions are already defined: call them, and do not repeat their \`val\`. To use a type in an annotation, copy its declaration. Each takes one argument; give \`()\` to one that takes \`Any\` and needs nothing. Leave out an optional field, or give it null. In a result, an optional field that is absent is null. A Decimal may be given for a Number or a String.`;

const SCALAR_NAMES = { any: "Any", null: "Unit", bool: "Bool", int: "Int", number: "Number", string: "String" };

type Composite = ListForm | RecordForm;

const isComposite = (form: Form): form is Composite => form.kind === "list" || form.kind === "record";
const presentForms = ({ forms }: DataType): Form[] => forms.filter(({ kind }) => kind !== "null");

function partsOf(form: Composite): DataType[] {
  if (form.kind === "list") return [...form.leading, form.item];
  return [...[...form.fields.values()].map(({ type }) => type), ...form.others ? [form.others] : []];
}

/** Every line is marked, whatever ends it, so that no text of a schema reads as code. */
function comment(notes: readonly string[]): string {
  const text = notes.map((note) => note.trim()).filter(Boolean).join("; ");
  return text === "" ? "" : text.split(/[\p{Cc}\p{Zl}\p{Zp}](?<!\t)/u).map((line) => `-- ${line}\n`).join("");
}

const indented = (text: string): string => text.replace(/^(?=.)/gm, "  ");

class Declarations {
  /** The forms that are not written in place: those that have a name, recur or are among alternatives. */
  readonly #apart = new Set<Composite>();
  readonly #seen = new Set<Composite>();
  readonly #names = new Map<Composite, string>();
  readonly #taken = new Set(BUILT_IN_TYPES.keys());
  readonly #texts: string[] = [];

  constructor(roots: readonly DataType[]) {
    const types = [...roots];
    for (const type of types) {
      for (const form of type.forms.filter(isComposite)) {
        const isAlternative = presentForms(type).length > 1 && form.kind === "record" && form.fields.size > 0;
        const isRepeated = this.#seen.has(form) && formsOf(partsOf(form)).some(({ kind }) => kind !== "any");
        if (form.name !== undefined || isAlternative || isRepeated) this.#apart.add(form);
        if (!this.#seen.has(form)) types.push(...partsOf(form));
        this.#seen.add(form);
      }
    }
  }

  add(name: string, description: string, { input, output }: ToolType): void {
    const sides = [["input", input], ["result", output]] as const;
    const [from, to] = sides.map(([side, type]) => this.#type(type, `${name}_${side}`));
    const notes = sides.map(([side, type]) => {
      const text = this.#notes(type, `${name}_${side}`).join("; ");
      return comment([text && `${side}: ${text}`]);
    });
    this.#texts.push(`${comment([description])}${notes.join("")}val ${name} : ${from} -> ${to}`);
  }

  toString(): string {
    return this.#texts.join("\n\n");
  }

  /** IRIS has no type for alternatives, so those are `Any`, and the notes list them. */
  #type(type: DataType, hint: string, isOptional = false): string {
    const texts = new Set(presentForms(type).map((form) => this.#form(form, hint)));
    if (texts.has("Number")) texts.delete("Int");
    if (texts.size !== 1 || texts.has("Any")) return texts.size === 0 && type.forms.length > 0 ? "Unit" : "Any";
    return [...texts][0] + (isOptional || hasKind(type.forms, "null") ? "?" : "");
  }

  #notes(type: DataType, hint: string): string[] {
    const forms = presentForms(type);
    const isListed = forms.length > 1 || forms.some((form) => "values" in form && form.values);
    const choices = !isListed ? [] : type.forms.flatMap((form) => {
      if (!("values" in form && form.values)) return form.kind === "null" ? "null" : this.#form(form, hint);
      return form.values.map((value) => typeof value === "string" ? quoteText(value) : String(value));
    });
    const inner = forms.filter(isComposite).flatMap((form) => this.#apart.has(form) ? [] : this.#inner(form, hint));
    return [
      ...type.notes,
      ...isListed ? [oneOf(choices)] : [],
      ...type.forms.length === 0 ? ["not allowed"] : [],
      ...inner,
    ];
  }

  /** The notes on those parts that have no line of their own. */
  #inner(form: Composite, hint: string): string[] {
    const about = (label: string, type: DataType | undefined): string[] => {
      const notes = type?.forms.length ? this.#notes(type, hint) : [];
      return notes.length > 0 ? [`${label}: ${notes.join("; ")}`] : [];
    };
    if (form.kind === "list") {
      const each = about("each item", form.item);
      return [...form.leading.flatMap((type, index) => about(`item ${index}`, type)), ...each];
    }
    const isOpen = form.fields.size > 0 && form.others?.forms.length;
    return [...isOpen ? ["may have other fields"] : [], ...about(isOpen ? "each of those" : "each value", form.others)];
  }

  #form(form: Form, hint: string): string {
    if (!isComposite(form)) return SCALAR_NAMES[form.kind];
    if (!this.#apart.has(form)) return this.#body(form, hint);
    if (!this.#names.has(form)) {
      const name = this.#freshName(form.name ?? hint);
      this.#names.set(form, name);
      const text = `${comment(this.#inner(form, name))}type ${name} = ${this.#body(form, name)}`;
      this.#texts.push(text);
    }
    return this.#names.get(form)!;
  }

  #freshName(hint: string): string {
    const words = hint.match(/[A-Za-z][A-Za-z\d]*/g) ?? ["Data"];
    const stem = words.map((word) => word[0].toUpperCase() + word.slice(1)).join("");
    let name = stem;
    for (let number = 2; this.#taken.has(name); number++) name = stem + number;
    this.#taken.add(name);
    return name;
  }

  #body(form: Composite, hint: string): string {
    if (form.kind === "list") {
      if (form.leading.length === 0) return `List<${this.#type(form.item, hint)}>`;
      return `(${form.leading.map((type) => this.#type(type, hint)).join(", ")}${form.leading.length > 1 ? "" : ","})`;
    }
    if (form.fields.size === 0) return form.others?.forms.length ? `Record<${this.#type(form.others, hint)}>` : "{}";
    const fields = [...form.fields].map(([name, { type, isRequired }]) => {
      const isNullable = hasKind(type.forms, "null");
      const presence = isRequired ? isNullable ? "always there, but may be null" : "" : "optional";
      const notes = comment([presence, ...this.#notes(type, name)]);
      return `${notes}${isPlainKey(name) ? name : quoteText(name)}: ${this.#type(type, name, !isRequired)},\n`;
    });
    return `{\n${indented(fields.join(""))}}`;
  }
}

export function promptFor(tools?: ReadonlyMap<string, Tool>, types: ReadonlyMap<string, ToolType> = new Map()): string {
  if (types.size === 0) return card;
  const declarations = new Declarations([...types.values()].flatMap(({ input, output }) => [input, output]));
  for (const [name, type] of types) declarations.add(name, tools!.get(name)!.description ?? "", type);
  return `${card}\n${INTRODUCTION}\n\n\`\`\`iris\n${declarations}\n\`\`\`\n`;
}
