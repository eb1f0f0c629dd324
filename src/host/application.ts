/** What a program that was built as one JavaScript file runs. */
import { writeSync } from "node:fs";
import { type LoadServices, launch, outcomeOf, type RunOptions } from "./launch.js";

export async function runApplication(
  workerScript: string,
  loadServices: LoadServices,
  base64: string,
  options: RunOptions,
): Promise<void> {
  const args = process.argv.slice(1);
  const ending = await launch(workerScript, loadServices)(Buffer.from(base64, "base64"), args, options);
  const { status, complaint } = outcomeOf(ending, args[0]);
  if (complaint !== undefined) writeSync(2, `${complaint}\n`);
  process.exit(status);
}
