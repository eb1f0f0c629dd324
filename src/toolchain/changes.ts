/**
 * Waits until a build is out of date. Its transcript decides that, by contents, so it does not matter how a file was
 * saved. The system's notices only make us look sooner: they can be missing, as on a network drive.
 */
import { type FSWatcher, watch } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { nameOf, parentOf } from "../source/paths.js";
import { attempt } from "./error.js";
import { fileHost } from "./host.js";
import type { Transcript } from "./transcript.js";

const LEAST_POLL_MILLISECONDS = 250;
/** Polling takes at most this share of the time. */
const POLLING_SHARE = 0.02;
/** An editor saves in several steps, of which the first may leave no file or an empty one. */
const SETTLING_MILLISECONDS = 8;

export async function untilChanged(transcript: Transcript, hasChanged: () => boolean): Promise<void> {
  let wake = (): void => {};
  const watchers = watchFolders(transcript, () => wake());
  try {
    for (let started = performance.now(); !hasChanged(); started = performance.now()) {
      const interval = Math.max(LEAST_POLL_MILLISECONDS, (performance.now() - started) / POLLING_SHARE);
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((done) => {
        wake = done;
        timer = setTimeout(done, interval);
      });
      clearTimeout(timer);
      await sleep(SETTLING_MILLISECONDS);
    }
  } finally {
    for (const watcher of watchers) watcher.close();
  }
}

/** A watch on a file itself would stay with the old one when another is renamed over it. */
function watchFolders({ files }: Transcript, onNotice: () => void): FSWatcher[] {
  const read = files.filter(([path, bytes]) => bytes && !path.startsWith(fileHost.stdFolder)).map(([path]) => path);
  const names = new Set(read.map(nameOf));
  const notice = (_event: string, name: string | null): void => {
    if (name === null || names.has(name) || name.endsWith(".ul")) onNotice();
  };
  return [...new Set(read.map(parentOf))].flatMap(
    (folder) => attempt(() => watch(folder, notice).on("error", onNotice)) ?? [],
  );
}
