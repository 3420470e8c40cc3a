/** A mistake in the command line. It is shown together with the command's help. */
export class UsageError extends Error {}
