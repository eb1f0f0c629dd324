/** What the samples of a benchmark say about one call. */

export interface Sample {
  readonly calls: number;
  readonly nanoseconds: number;
  readonly bytes: number;
}

const TIME_UNITS = ["ns", "µs", "ms", "s"];
const SIZE_UNITS = ["B", "KiB", "MiB", "GiB"];

export function describeSamples(samples: readonly Sample[]): string {
  const time = describe(
    samples.map(({ nanoseconds, calls }) => nanoseconds / calls),
    TIME_UNITS,
    1000,
  );
  const size = describe(
    samples.map(({ bytes, calls }) => bytes / calls),
    SIZE_UNITS,
    1024,
  );
  const calls = samples[0].calls === 1 ? "1 call" : `${samples[0].calls.toLocaleString("en")} calls`;
  return `${time}, ${size} allocated (${samples.length} samples of ${calls})`;
}

/** The median, and half the range that holds the middle half of the values. A few disturbed samples move neither. */
function describe(values: readonly number[], units: readonly string[], step: number): string {
  const sorted = values.toSorted((a, b) => a - b);
  const [low, median, high] = [0.25, 0.5, 0.75].map((share) => quantile(sorted, share));
  const power = Math.min(Math.max(Math.floor(Math.log(median) / Math.log(step)), 0), units.length - 1);
  const scaled = median / step ** power;
  const spread = median === 0 ? 0 : (50 * (high - low)) / median;
  return `${scaled < 100 ? Number(scaled.toPrecision(3)) : Math.round(scaled)} ${units[power]} ± ${spread.toFixed(1)}%`;
}

function quantile(sorted: readonly number[], share: number): number {
  const at = share * (sorted.length - 1);
  const below = sorted[Math.floor(at)];
  return below + (sorted[Math.ceil(at)] - below) * (at % 1);
}
