// What `resume` is given for a tool that has paused is its result, and has to fit its schema as any other does.
import { hasEdition2 } from "../../iris/boundary/json-form.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { requestOf } from "../durable/course.ts";
import type { EncodedAnswers } from "../durable/state.ts";
import { LogReader } from "../recording/format.ts";
import { decodeValue, encodeValue } from "../recording/values.ts";
import { checkedResult } from "./guard.ts";

export async function checkedAnswers(sandbox: Sandbox, log: string, answers: EncodedAnswers): Promise<EncodedAnswers> {
  const names = new Map<number, string | undefined>();
  for (const reader = new LogReader(log); reader.next !== undefined; reader.advance()) {
    if ("ask" in reader.next) names.set(reader.next.ask, reader.next.host);
  }
  const checked = { ...answers };
  for (const [id, { result, error }] of Object.entries(answers)) {
    const target = sandbox.functions.get(names.get(requestOf(id))!);
    if (error !== undefined || target === undefined) continue;
    const value = await checkedResult(sandbox, target, decodeValue(result));
    checked[id] = value === undefined ? {} : { result: encodeValue(value, undefined, hasEdition2(sandbox)) };
  }
  return checked;
}
