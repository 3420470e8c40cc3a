/**
 * A plugin for VS Code's TypeScript server, which reads each cell alone and without JSX. It keeps
 * the server quiet in the cells of Cellwire's notebooks, and changes nothing for other files.
 */
import type { LanguageService, server } from "typescript-service";

export interface PluginSettings {
  /** The paths of the notebooks' URIs. */
  notebooks?: string[];
}

/** Methods whose first argument is the file, and what each says of a cell. */
const SILENCE = {
  getSyntacticDiagnostics: [],
  getSemanticDiagnostics: [],
  getSuggestionDiagnostics: [],
  getRegionSemanticDiagnostics: undefined,
  getCompletionsAtPosition: undefined,
  getQuickInfoAtPosition: undefined,
  provideInlayHints: [],
  // It would format JSX as comparisons.
  getFormattingEditsForDocument: [],
  getFormattingEditsForRange: [],
  getFormattingEditsAfterKeystroke: [],
};

type Method = (file: string, ...rest: unknown[]) => unknown;

/** The server calls `init` for each project, and sends settings to only some of them. */
let notebooks: string[] = [];

function isCell(file: string): boolean {
  return (
    file.includes("vscode-notebook-cell/") && notebooks.some((one) => file.includes(`${one}#`))
  );
}

export function init(): server.PluginModule {
  let refresh = (): void => {};
  return {
    create({ languageService, project, config }): LanguageService {
      notebooks = (config as PluginSettings).notebooks ?? notebooks;
      refresh = () => project.refreshDiagnostics();
      const methods = { ...languageService } as unknown as Record<string, Method>;
      for (const [name, silence] of Object.entries(SILENCE)) {
        const method = methods[name];
        if (method)
          methods[name] = (file, ...rest) => (isCell(file) ? silence : method(file, ...rest));
      }
      return methods as unknown as LanguageService;
    },
    onConfigurationChanged(settings: PluginSettings): void {
      notebooks = settings.notebooks ?? [];
      refresh();
    },
  };
}
