/** Finds the type and the value of each macro that is a constant. */

import type { CType } from "./c-type.js";
import type { Clang } from "./clang.js";
import { type AstNode, typeOf } from "./declarations.js";
import type { Macro } from "./preprocess.js";
import { type Answer, answersTo, integerProbe, PROBE_PREFIX, type Probe, runProbes } from "./probes.js";

export interface EvaluatedMacro extends Macro {
  readonly kind: "macro";
  /** Absent unless it is a constant expression. */
  readonly type: CType | undefined;
  /** Its value in each way that it has one. */
  readonly integer: Answer | undefined;
  readonly float: Answer | undefined;
  readonly text: Answer | undefined;
}

/** It leaves out the macros that are empty, as guards are, and those whose names C reserves. */
export function evaluateMacros(clang: Clang, inclusion: string, all: readonly Macro[]): EvaluatedMacro[] {
  const macros = all.filter(({ name, body }) => body !== "" && !/^_[_A-Z]/.test(name));
  const types = typesOf(clang, inclusion, macros);
  const probes = macros.flatMap(({ name }, index): Probe[] => {
    const ways: Probe[] = [
      integerProbe(name),
      (probe) => `const double ${probe} = (${name});`,
      (probe) => `const char ${probe}[] = (${name});`,
    ];
    return types.has(index) ? ways : ways.map(() => () => "");
  });
  const answers = answersTo(clang, [], inclusion, probes);
  return macros.map((macro, index) => {
    const [integer, float, text] = answers.slice(3 * index, 3 * index + 3);
    return { ...macro, kind: "macro", type: types.get(index), integer, float, text };
  });
}

function typesOf(clang: Clang, inclusion: string, macros: readonly Macro[]): Map<number, CType> {
  const probes = macros.map(
    (macro): Probe =>
      (probe) =>
        mayBeExpression(macro) ? `static __auto_type ${probe} = (${macro.name});` : "",
  );
  const args = ["-fsyntax-only", "-Xclang", "-ast-dump=json", "-Xclang", `-ast-dump-filter=${PROBE_PREFIX}`];
  const objects = runProbes(clang, args, inclusion, probes).match(/^\{$.*?^\}/gms) ?? [];
  const nodes = objects.map((json): AstNode => JSON.parse(json));
  return new Map(nodes.map((node) => [Number(node.name?.slice(PROBE_PREFIX.length)), typeOf(node)]));
}

/** A stray bracket would spoil the probes that follow its own. */
function mayBeExpression({ takesArguments, body }: Macro): boolean {
  const code = body.replace(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/g, "");
  const count = (sign: string): number => code.split(sign).length;
  return !takesArguments && !/[{};"']|_Pragma/.test(code) && count("(") === count(")") && count("[") === count("]");
}
