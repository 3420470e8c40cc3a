/** The settings that displaying follows. `configure` owns them, and says here how to read them. */
export const displaySettings = { autoId: (): boolean => false, autoTables: (): boolean => true };
