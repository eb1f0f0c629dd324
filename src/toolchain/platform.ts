/** Of the hosts that Node runs on, only Windows differs in its paths, files and signals. */
export const IS_WINDOWS = process.platform === "win32";
