import { formatJson } from "../iris/tools/json.ts";
import { stdout } from "./terminal.ts";

export function printResult(value: unknown, asJson: boolean): void {
  if (value === null && !asJson) return;
  const text = typeof value === "string" && !asJson ? value : formatJson(value);
  stdout.endLine();
  stdout.write(text.endsWith("\n") ? text : `${text}\n`);
}
