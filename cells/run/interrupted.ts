export class Interrupted extends Error {
  constructor() {
    super("The kernel was interrupted");
  }
}
Interrupted.prototype.name = "Interrupted";
