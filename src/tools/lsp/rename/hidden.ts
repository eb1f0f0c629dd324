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
  const unparsedIn = (path: string): Hidden[] => {
    const skim = search.skim(path);
    const mentioned = words.filter((word) => skim.mentions(word));
    if (mentioned.length === 0 || skim.syntaxErrors.length === 0) return [];
    return mentioned
      .flatMap((word) => skim.placesOf(word))
      .filter((span) => !mentions.get(placeOf(analysis, span).key)?.isCertain)
      .map((span) => ({ span, error: skim.syntaxErrors[0] }));
  };
  if (isLocal(occurrence)) return unparsedIn(analysis.path).find(({ span }) => isInReach(analysis, occurrence, span));

  for (const program of programs) {
    const error = program.compilation.diagnostics.find(({ severity }) => severity === "error");
    if (!error) continue;
    const paths = program.files.filter(({ isStd }) => !isStd).map((file) => program.pathOf(file.program.file));
    const [unparsed] = paths.flatMap(unparsedIn);
    if (unparsed) return unparsed;
    const unresolved = [...mentionsOf([words[0]], [program]).keys()]
      .flatMap((key) => mentions.get(key) ?? [])
      .find(({ isCertain }) => !isCertain);
    if (unresolved) return { span: unresolved.span, error };
  }
  return undefined;
}

/** A name that is local to one function or type cannot be used in another. */
function isInReach(analysis: Analysis, { symbol, span }: Occurrence, { start }: Span): boolean {
  const around = analysis.entryAround(start);
  return symbol?.kind === "module" || !around || around === analysis.entryAround(span.start);
}
