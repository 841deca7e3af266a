// Validates with Ajv, on the guest's budget. The keywords whose work can outgrow the data are replaced or metered.
import type { AnySchema, CodeKeywordDefinition, Options } from "ajv";
import { type AjvLibrary, loadAjv, loadRe2 } from "../../platform/packages.ts";
import { getOrCreate } from "../../sandbox/get-or-create.ts";
import type { Meter } from "../../sandbox/meter.ts";
import { closest } from "../../sandbox/suggest.ts";
import { issueOf } from "./ajv-issues.ts";
import { readSchema } from "./read-schema.ts";
import { isJsonObject, type Schema } from "./schema.ts";
import { Workload } from "./workload.ts";

type Dialect = AjvLibrary["Ajv"];
type Validator = InstanceType<Dialect>;

const OPTIONS: Options = {
  strict: false,
  strictNumbers: true,
  ownProperties: true,
  verbose: true,
  // In floats, 19.99 is not quite a multiple of 0.01.
  multipleOfPrecision: 6,
  logger: false,
};

/** Any other is only a note for the reader, as JSON Schema has it. */
const FORMATS = [
  "date",
  "time",
  "date-time",
  "duration",
  "email",
  "hostname",
  "ipv4",
  "ipv6",
  "uri",
  "uri-reference",
  "uuid",
] as const;

/** Keywords of OpenAPI and of older drafts that only look misspelt. */
const FOREIGN_KEYWORD = /^(?:x-.*|example|id|\$anchor|optional)$/;

/** Compiling a draft's own schema is slow, so each is done once. These see no tool's schema but as data. */
const schemaCheckers = new Map<Dialect, Validator>();

function dialectOf({ Ajv, Ajv2019, Ajv2020 }: AjvLibrary, schema: unknown): Dialect {
  const named = isJsonObject(schema) ? schema.$schema : undefined;
  if (named === undefined || `${named}`.includes("/2020-12/")) return Ajv2020;
  if (`${named}`.includes("/2019-09/")) return Ajv2019;
  if (`${named}`.includes("/draft-07/")) return Ajv;
  throw new Error(`its \`$schema\` is ${JSON.stringify(named)}; use draft 2020-12, 2019-09 or 07`);
}

function requireWellFormed(Dialect: Dialect, schema: unknown): void {
  const checker = getOrCreate(schemaCheckers, Dialect, () => new Dialect(OPTIONS));
  if (!checker.validateSchema(schema as AnySchema)) {
    throw new Error(checker.errorsText(checker.errors!.slice(0, 1), { dataVar: "#" }));
  }
  if (!isJsonObject(schema)) return;
  const keys = Object.keys(schema);
  if (keys.length > 0 && !keys.some((key) => Object.hasOwn(checker.RULES.keywords, key))) {
    throw new Error("it has no keyword of JSON Schema; a record's fields go in `properties`");
  }
  if ("$async" in schema) {
    throw new Error("`$async` is not JSON Schema; use a Standard Schema to validate with a promise");
  }
}

/** An unknown keyword is ignored, as the standard asks, but `requird` would leave a field unchecked. */
function refuseMisspelling(ajv: Validator, warning: unknown): void {
  const keyword = /unknown keyword: "(.*)"/s.exec(`${warning}`)?.[1];
  if (keyword === undefined || FOREIGN_KEYWORD.test(keyword)) return;
  const meant = closest(keyword, Object.keys(ajv.RULES.keywords));
  if (meant !== undefined) throw new Error(`there is no keyword \`${keyword}\`; did you mean \`${meant}\`?`);
}

/** Alternatives that refer to themselves can visit a value once for each path to it, so each visit is paid for. */
function meterReferences({ _ }: AjvLibrary, ajv: Validator, workload: Workload): void {
  const visit = (value: unknown): void => workload.visit(value);
  for (const keyword of ["$ref", "$dynamicRef", "$recursiveRef"]) {
    const original = ajv.getKeyword(keyword) as CodeKeywordDefinition | false;
    if (!original) continue;
    ajv.removeKeyword(keyword).addKeyword({
      ...original,
      before: "type",
      code(context, ruleType) {
        context.gen.code(_`${context.gen.scopeValue("func", { ref: visit })}(${context.data})`);
        original.code(context, ruleType);
      },
    });
  }
}

async function validatorFor(
  library: AjvLibrary,
  Dialect: Dialect,
  text: string,
  workload: Workload,
): Promise<Validator> {
  const re2 = /"pattern(?:Properties)?":/.test(text) ? await loadRe2() : undefined;
  const ajv: Validator = new Dialect({
    ...OPTIONS,
    meta: false,
    validateSchema: false,
    strictSchema: "log",
    // Or Ajv would try the patterns with the host's own engine.
    allowMatchingProperties: true,
    logger: { log() {}, error() {}, warn: (warning) => refuseMisspelling(ajv, warning) },
    code: { regExp: Object.assign((source: string) => workload.pattern(re2!.RE2JS, source), { code: "" }) },
  });
  for (const [, name] of text.matchAll(/"format":("(?:[^"\\]|\\.)*")/g)) ajv.addFormat(JSON.parse(name), true);
  for (const name of FORMATS) ajv.addFormat(name, workload.format(library.formats.get(name)));
  ajv.removeKeyword("uniqueItems").addKeyword({
    keyword: "uniqueItems",
    type: "array",
    errors: false,
    error: { message: "must not have the same item twice" },
    validate: (isWanted: boolean, items: unknown[]) => !isWanted || workload.areDistinct(items),
  });
  meterReferences(library, ajv, workload);
  return ajv;
}

/** Throws an Error that says what is wrong with the schema. A `$ref` to another document is never fetched. */
export async function jsonSchema(given: object | boolean): Promise<Schema> {
  const library = await loadAjv();
  const text = JSON.stringify(given, (key, value) => {
    const isForeign = value instanceof RegExp || ("~standard" in Object(value) && value.constructor !== Object);
    if (typeof value !== "function" && !isForeign) return value;
    throw new Error(`its \`${key}\` is not JSON; a schema is all JSON Schema, or all of one library`);
  });
  const schema = JSON.parse(text);
  const Dialect = dialectOf(library, schema);
  if (isJsonObject(schema)) Reflect.deleteProperty(schema, "$schema");
  requireWellFormed(Dialect, schema);
  const type = readSchema(schema);
  const workload = new Workload();
  const fits = (await validatorFor(library, Dialect, text, workload)).compile(schema);
  return {
    type,
    needsPlainData: true,
    validate(meter: Meter, value) {
      if (workload.run(meter, value, fits)) return { value };
      const issues = [issueOf(fits.errors!, value)];
      // They hold the guest's data.
      fits.errors = null;
      return { issues };
    },
  };
}
