/** The script of the Workers that compile. */
import { UnreadableError } from "../../source/host.js";
import type { Answer, Question } from "./model.js";
import { SERVICES } from "./services.js";

const scope = globalThis as unknown as {
  onmessage(event: { data: Question }): void;
  postMessage(answer: Answer): void;
};

scope.onmessage = ({ data: { id, name, args } }) => {
  try {
    scope.postMessage({ id, result: Reflect.apply(SERVICES[name], undefined, args) });
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    scope.postMessage({ id, fault: error instanceof UnreadableError ? message : `This is a bug in ulpc: ${message}` });
  }
};
