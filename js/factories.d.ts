/**
 * A script from a package, as a function. Its arguments stand in for the globals that the script
 * would use, so each call makes a copy that is apart from the page. See scripts/factories.ts.
 */
declare module "factory:*" {
  export default function run<Made = void>(globals: Record<string, unknown>): Made;
}
