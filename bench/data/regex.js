import { RE2JS } from "re2js";

const REQUEST = RE2JS.compile(String.raw`^(\S+) \[([^\]]+)\] (GET|POST) (\S+) (\d{3})`);
const DIGITS = RE2JS.compile(String.raw`\d+`);
const ROBOT = RE2JS.compile("(?i)bot|crawler");
const ADDRESS = RE2JS.compile(String.raw`[a-z0-9.]+@[a-z]+\.example`);

export function main(log) {
  const failed = {};
  let robots = 0;
  for (const line of log.split("\n")) {
    if (ROBOT.test(line)) robots++;
    const request = REQUEST.matcher(line);
    if (!request.find() || request.group(5) < "500") continue;
    const path = DIGITS.matcher(request.group(4)).replaceAll(":id");
    failed[path] = (failed[path] ?? 0) + 1;
  }
  const addresses = [];
  for (const found = ADDRESS.matcher(log); found.find();) addresses.push(found.group());
  return { failed, robots, addresses };
}
