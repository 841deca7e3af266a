// Edition 2's library. A namespace is loaded with the first module that names it.
import type { Primitive } from "../../graph/primitive.ts";

export const NAMESPACES: Readonly<Record<string, () => Promise<readonly Primitive[]>>> = {
  Base64: async () => (await import("./base64.ts")).BASE64_FUNCTIONS,
  Bytes: async () => (await import("./bytes.ts")).BYTES_FUNCTIONS,
  Crypto: async () => (await import("./crypto.ts")).CRYPTO_FUNCTIONS,
  Csv: async () => (await import("./csv.ts")).CSV_FUNCTIONS,
  Decimal: async () => (await import("./decimal.ts")).DECIMAL_FUNCTIONS,
  Float: async () => (await import("./float.ts")).FLOAT_FUNCTIONS,
  Hex: async () => (await import("./hex.ts")).HEX_FUNCTIONS,
  Http: async () => (await import("./http.ts")).HTTP_FUNCTIONS,
  Int: async () => (await import("./int.ts")).INT_FUNCTIONS,
  Json: async () => (await import("./json.ts")).JSON_FUNCTIONS,
  List: async () => (await import("./list.ts")).LIST_FUNCTIONS,
  Math: async () => (await import("./math.ts")).MATH_FUNCTIONS,
  Record: async () => (await import("./record.ts")).RECORD_FUNCTIONS,
  Regex: async () => (await import("./regex.ts")).REGEX_FUNCTIONS,
  Result: async () => (await import("./result.ts")).RESULT_FUNCTIONS,
  String: async () => (await import("./string.ts")).STRING_FUNCTIONS,
  Task: async () => (await import("./task.ts")).TASK_FUNCTIONS,
  Time: async () => (await import("./time.ts")).TIME_FUNCTIONS,
  Url: async () => (await import("./url.ts")).URL_FUNCTIONS,
};
