/** `require` is the one way to load a module both late and synchronously, and most runs never need this one. */
export = (): typeof import("nearley") => require("nearley");
