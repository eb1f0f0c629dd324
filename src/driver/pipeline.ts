/**
 * Runs the stages in order and keeps what each gave. The checkers run even after errors, so that one build reports all
 * that it can; code is made only from a program that has none.
 */
import type { Module } from "../ir/ir.js";
import { placeTaskData } from "../ir/task-data.js";
import type { MachineProgram } from "../machine/instruction.js";
import type { Scopes } from "../scopes/index.js";
import type { ModuleGraph } from "../scopes/modules.js";
import { type Diagnostic, Diagnostics } from "../source/diagnostic.js";
import { isTestFile } from "../source/paths.js";
import { isNative } from "../target.js";
import type { CheckOptions, TypedProgram } from "../types/model/tree.js";
import type { WasmModule } from "../wasm/module.js";
import { probesIn } from "./coverage.js";
import type { EntryPlan } from "./entry.js";
import { planThroughLink } from "./linked-entry.js";
import type { Input, Options, RunnerOptions, StageName } from "./options.js";
import { withoutThoseOfDependencies } from "./project.js";
import { type Source, Sources } from "./sources.js";
import { stagesWith } from "./stages.js";
import { fitsEngines } from "./wasm.js";

/** The result of each stage that was reached. */
interface Results {
  /** The files of the entry module. */
  entry: readonly Source[];
  graph?: ModuleGraph;
  scopes?: Scopes;
  typed?: TypedProgram;
  module?: Module;
  /** A compilation has one of these two, as its target calls for. */
  machine?: MachineProgram;
  wasm?: WasmModule;
}

export interface Timing {
  readonly stage: StageName;
  /** Set if this is a part of the stage's time. */
  readonly pass?: string;
  readonly milliseconds: number;
}

export interface Compilation extends Readonly<Results> {
  /** By file, then by place. */
  readonly diagnostics: readonly Diagnostic[];
  readonly hasErrors: boolean;
  /** All the files that were read, those of the standard library too. */
  readonly sources: readonly Source[];
  readonly timings: readonly Timing[];
}

/** Throws `UnreadableError` if the input is missing or a source cannot be read. */
export function runPipeline(input: Input, options: RunnerOptions): Compilation {
  return runPlan(planInput(input, options), options);
}

export function planInput(input: Input, options: Options): EntryPlan {
  const checking: Options = { ...options, stopAfter: "types", warningsAreErrors: false };
  return planThroughLink(input, options, (plan) => !runPlan(plan, checking).hasErrors);
}

export function runPlan({ inputs, folder, secondFolder, name }: EntryPlan, options: RunnerOptions): Compilation {
  const stages = stagesWith(options.stages);
  const diagnostics = new Diagnostics();
  const sources = new Sources(options, stages, diagnostics);
  const results: Results = { entry: [] };
  const severityOf = ({ severity }: Diagnostic) =>
    severity === "warning" && options.warningsAreErrors ? "error" : severity;
  const shown = () => withoutThoseOfDependencies(diagnostics.all, results.graph);
  const hasErrors = (): boolean => shown().some((each) => severityOf(each) === "error");

  const timings: Timing[] = [];
  const onTime = (pass: string, milliseconds: number) => timings.push({ stage: "optimise", pass, milliseconds });

  /** Pauses after each stage, with its name. */
  function* steps(): Generator<StageName> {
    const { host, platform, cpu, debug = false, verify, onPass } = options;
    const includeFolders = [secondFolder ?? [], options.includeFolders ?? []].flat();
    results.entry = inputs.map((each) => sources.readEntry(each));
    yield "parse";
    const files = results.entry.map(({ program }) => program);
    const load = (path: string, isStd: boolean) => sources.readImport(path, isStd);
    results.graph = stages.loadModules(
      { files, folder, name },
      { host, includeFolders, platform, cpu, load },
      diagnostics,
    );
    yield "modules";
    results.scopes = stages.checkScopes(results.graph, diagnostics);
    yield "scopes";
    results.typed = stages.checkTypes(results.scopes, checkOptions(inputs, results.graph, options), diagnostics);
    yield "types";
    if (hasErrors()) return;
    const module = stages.lower(results.typed, options.measure === "coverage" ? probesIn(results.graph) : undefined);
    results.module = module;
    onPass?.("lower", module);
    yield "lower";
    stages.optimise(module, { level: levelOf(options), verify, onPass, clock: options.clock, onTime });
    yield "optimise";
    placeTaskData(module);
    if (isNative(results.graph.target.name)) {
      results.machine = stages.generate(module, { debug, symbols: options.symbols });
    } else {
      const wasm = stages.generateWasm(module, { debug, survivesOverflow: results.typed.options.target === "test" });
      if (fitsEngines(wasm, results.typed.start.span, diagnostics)) results.wasm = wasm;
    }
    yield "generate";
  }

  let started = options.clock?.() ?? 0;
  for (const stage of steps()) {
    if (options.clock) {
      timings.push({ stage, milliseconds: options.clock() - started });
      started = options.clock();
    }
    if (stage === options.stopAfter) break;
  }
  const reported = byPlace(shown(), sources.all).map((each) => ({ ...each, severity: severityOf(each) }));
  return { ...results, diagnostics: reported, hasErrors: hasErrors(), sources: sources.all, timings };
}

function levelOf({ debug, level }: Options): 0 | 1 {
  return level ?? (debug ? 0 : 1);
}

function checkOptions(inputs: readonly Input[], { packages }: ModuleGraph, options: RunnerOptions): CheckOptions {
  return {
    target: options.target ?? (inputs.some(({ path }) => isTestFile(path)) ? "test" : "executable"),
    defines: new Set(options.defines),
    release: options.release ?? false,
    debug: options.debug ?? false,
    isOptimised: levelOf(options) > 0,
    gcStress: options.gcStress ?? false,
    measure: options.measure,
    today: options.today ?? "0000-00-00",
    linkWithC: options.linkWithC || packages.some(({ cSources }) => cSources.length > 0),
    recordFacts: options.inspect ?? false,
    keepsUncalled: options.keepsUncalled,
  };
}

function byPlace(diagnostics: readonly Diagnostic[], sources: readonly Source[]): Diagnostic[] {
  const order = new Map(sources.map(({ file }, index) => [file, index]));
  const rank = ({ span }: Diagnostic): number => order.get(span.file) ?? order.size;
  return diagnostics.toSorted((a, b) => rank(a) - rank(b) || a.span.start - b.span.start);
}
