/** Finds where an error may hide a use of the old name, or a use of the new one that the rename would capture. */
import type { Diagnostic } from "../../../source/diagnostic.js";
import type { Span } from "../../../source/file.js";
import type { Analysis } from "../analysis.js";
import { mentionsOf, placeOf } from "../mentions.js";
import { isLocal, type Occurrence } from "../occurrences.js";
import type { Search } from "../search.js";

export interface Hidden {
  readonly span: Span;
  readonly error: Diagnostic;
}

/** `words` are the old name and the new, and `occurrence` is the name to change, in the subject of `analysis`. */
export function hiddenUse(
  analysis: Analysis,
  occurrence: Occurrence,
  programs: ReadonlySet<Analysis>,
  search: Search,
  words: readonly string[],
): Hidden | undefined {
  const mentions = mentionsOf(words, programs);
  const isParameter = occurrence.definitions.some((name) => analysis.parameterNamed(name));
  // Outside its function, only the label of an argument can be a parameter.
  const mayBeUse = (span: Span): boolean =>
    !isParameter ||
    /^\s*:/.test(span.file.text.slice(span.end)) ||
    occurrence.definitions.some((name) => isNear(analysis, name, span));
  const unparsedIn = (path: string): Hidden[] => {
    const skim = search.skim(path);
    const mentioned = words.filter((word) => skim.mentions(word));
    if (mentioned.length === 0 || skim.syntaxErrors.length === 0) return [];
    return mentioned
      .flatMap((word) => skim.placesOf(word))
      .filter((span) => !mentions.get(placeOf(analysis, span).key)?.isCertain && mayBeUse(span))
      .map((span) => ({ span, error: skim.syntaxErrors[0] }));
  };
  if (isLocal(analysis, occurrence)) {
    const isInReach = ({ span }: Hidden): boolean =>
      occurrence.symbol?.kind === "module" || isNear(analysis, occurrence.span, span);
    return unparsedIn(analysis.path).find(isInReach);
  }

  for (const program of programs) {
    const error = program.compilation.diagnostics.find(({ severity }) => severity === "error");
    if (!error) continue;
    const paths = program.files.filter(({ isStd }) => !isStd).map((file) => program.pathOf(file.program.file));
    const [unparsed] = paths.flatMap(unparsedIn);
    if (unparsed) return unparsed;
    const unresolved = [...mentionsOf([words[0]], [program]).keys()]
      .flatMap((key) => mentions.get(key) ?? [])
      .find(({ isCertain, span }) => !isCertain && mayBeUse(span));
    if (unresolved) return { span: unresolved.span, error };
  }
  return undefined;
}

/** A name that is local to one function or type cannot be used in another. */
function isNear(analysis: Analysis, { file, start }: Span, use: Span): boolean {
  if (analysis.pathOf(file) !== analysis.pathOf(use.file)) return false;
  const around = analysis.entryAround(use.start, file);
  return !around || around === analysis.entryAround(start, file);
}
