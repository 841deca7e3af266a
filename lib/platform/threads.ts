import type * as threads from "node:worker_threads";
import { builtin } from "./process.ts";

export const { MessageChannel, receiveMessageOnPort, Worker }: typeof threads = builtin("node:worker_threads");
export type MessagePort = threads.MessagePort;
export type Worker = threads.Worker;
