import type { Locator } from "playwright-core";

/** Clicks, and answers the question that follows: text for a prompt, or whether to confirm. */
export async function clickAndAnswer(target: Locator, answer: string | boolean) {
  const page = target.page();
  const isVsCode = (await page.locator(".monaco-workbench").count()) > 0;
  if (!isVsCode) {
    page.once("dialog", (dialog) =>
      answer === false ? dialog.dismiss() : dialog.accept(answer === true ? undefined : answer),
    );
  }
  await target.click();
  if (!isVsCode) return;
  const box = page.locator(
    typeof answer === "string" ? ".quick-input-widget" : ".monaco-dialog-box",
  );
  if (typeof answer === "string") {
    await box.locator("input:visible").last().fill(answer);
    await page.keyboard.press("Enter");
  } else await box.getByRole("button", { name: answer ? "OK" : "Cancel" }).click();
  await box.waitFor({ state: "hidden" });
}
