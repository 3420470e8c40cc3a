declare module "xhook" {
  const xhook: {
    before<Request>(hook: (request: Request, respond: (response: object) => void) => void): void;
    /** The hooked fetch. The build puts it here, and leaves the page's own alone. */
    fetch: typeof fetch;
  };
  export default xhook;
}
