/** The compiler as the playground uses it, on a program that lies in memory. */

import { CompletionItemKind } from "vscode-languageserver";
import { hostWith } from "../../browser.js";
import type { EntryPlan } from "../../driver/entry.js";
import type { Options } from "../../driver/options.js";
import { type Compilation, planInput, runPlan } from "../../driver/pipeline.js";
import { writeWasm } from "../../driver/wasm.js";
import { STD_FILES } from "../../generated/std-files.js";
import { normaliseLines } from "../../source/decode.js";
import { Diagnostics } from "../../source/diagnostic.js";
import { SourceFile } from "../../source/file.js";
import { writeSnapshot } from "../../syntax/snapshot.js";
import { formatSource } from "../fmt/index.js";
import { suggestionsAt } from "../lsp/completion.js";
import { describeAt } from "../lsp/hover.js";
import { Workspace } from "../lsp/workspace.js";
import { inspect } from "../view/index.js";
import type { Place, Problem } from "../view/model.js";
import { describeProblems } from "../view/problems.js";
import { type Found, moduleOf } from "../view/program.js";
import { lex } from "../view/syntax.js";
import { isSource, type Request, type Services, type TextFile } from "./model.js";

let snapshot: Uint8Array | undefined;

/** It is made here, since it is larger than all the rest of the page. */
function readSnapshot(): Uint8Array {
  snapshot ??= writeSnapshot(Object.entries(STD_FILES).map(([path, text]) => sourceOf({ path, text })));
  return snapshot;
}

/** What is known of one state of the program. */
class Moment {
  readonly options: Options;
  readonly workspace: Workspace;
  #found: Found | undefined;

  constructor(readonly request: Request) {
    const { program, platform, isOptimised, today } = request;
    const host = hostWith(Object.fromEntries(program.files.map(({ path, text }) => [path, text])));
    this.options = { host: { ...host, readSnapshot }, platform, level: isOptimised ? 1 : 0, today };
    this.workspace = new Workspace(this.options, ["/"], new Map());
  }

  get found(): Found {
    this.#found ??= moduleOf({ path: this.request.program.entry }, this.options);
    return this.#found;
  }

  /** Finding out which files belong together takes longer than checking them, and one file leaves no doubt. */
  get plan(): EntryPlan {
    const { entry, files } = this.request.program;
    return files.length === 1 ? planInput({ path: entry }, this.options) : this.found.plan;
  }

  /** The compiler may reach a file by another spelling than the page has for it. */
  respelt<T extends Pick<Place, "path">>(named: T): T {
    return { ...named, path: this.options.host.canonicalPath(named.path).slice(1) };
  }

  respeltProblem(problem: Problem): Problem {
    const fixes = problem.fixes.map((fix) => ({ ...fix, edits: fix.edits.map((edit) => this.respelt(edit)) }));
    return { ...problem, place: problem.place && this.respelt(problem.place), fixes };
  }

  problemsOf({ diagnostics }: Compilation): Problem[] {
    const paths = new Set(this.request.program.files.map(({ path }) => path));
    const isShown = ({ path }: SourceFile): boolean => paths.has(this.respelt({ path }).path);
    return describeProblems(diagnostics, isShown).map((problem) => this.respeltProblem(problem));
  }
}

let latest: Moment | undefined;

function momentOf(request: Request): Moment {
  if (latest === undefined || JSON.stringify(latest.request) !== JSON.stringify(request)) latest = new Moment(request);
  return latest;
}

function sourceOf({ path, text }: TextFile): SourceFile {
  return new SourceFile(path, normaliseLines(text));
}

export const SERVICES: Services = {
  lex: (file) => lex(sourceOf(file)),

  check(request, path) {
    const moment = momentOf(request);
    const compilation = runPlan(moment.plan, { ...moment.options, stopAfter: "types" });
    const problems = moment.problemsOf(compilation);
    const isPart = compilation.sources.some(({ file }) => moment.respelt({ path: file.path }).path === path);
    if (isPart || !isSource(path)) return problems;
    const apart = moment.problemsOf(moment.workspace.analysis(`/${path}`).compilation);
    return [...apart.filter(({ place }) => place?.path === path), ...problems];
  },

  hover(request, path, offset) {
    const found = describeAt(momentOf(request).workspace.analysis(`/${path}`), offset);
    return (
      found && { start: found.span.start, end: found.span.end, signature: found.signature, comment: found.comment }
    );
  },

  complete(request, path, offset) {
    const { workspace } = momentOf(request);
    return suggestionsAt(workspace, workspace.source(`/${path}`), offset).map((item) => ({
      label: item.label,
      insertion: item.insertText ?? item.label,
      isKeyword: item.kind === CompletionItemKind.Keyword,
      signature: item.detail,
      comment: typeof item.documentation === "string" ? item.documentation : undefined,
    }));
  },

  format: (file) => formatSource(sourceOf(file), new Diagnostics()),

  inspect(request) {
    const moment = momentOf(request);
    const { view } = inspect(moment.found, request.program.entry, moment.options);
    const problems = view.problems.map((problem) => moment.respeltProblem(problem));
    return { ...view, files: view.files.map((file) => moment.respelt(file)), problems };
  },

  build(request) {
    const moment = momentOf(request);
    const compilation = runPlan(moment.plan, { ...moment.options, platform: "wasm" });
    const { wasm, typed } = compilation;
    if (wasm === undefined) return { kind: "failed", problems: moment.problemsOf(compilation) };
    if (typed?.options.target === "test") return { kind: "tests" };
    return { kind: "built", bytes: writeWasm(wasm), hasTasks: wasm.sharesMemory };
  },
};
