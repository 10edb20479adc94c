/** That of package.json, which code without files cannot read. A test keeps the two alike. */
export const VERSION = "0.1.0";
