/** Writes a table as Parquet, with the metadata that pandas needs to restore its types. */
import { type KeyValue, parquetWriteBuffer, type SchemaElement } from "hyparquet-writer";
import { arrowSchema } from "./arrow-schema.js";
import { NANOSECONDS } from "./instants.js";
import { BIGINT_KEY, type Column, type Kind, type Shape, type Table } from "./shape.js";

const LEAVES: Partial<Record<Kind, Partial<SchemaElement>>> = {
  null: { type: "INT32", logical_type: { type: "NULL" } },
  boolean: { type: "BOOLEAN" },
  integer: { type: "INT64" },
  bigint: { type: "INT64" },
  unsigned: { type: "INT64", converted_type: "UINT_64" },
  float: { type: "DOUBLE" },
  string: { type: "BYTE_ARRAY", converted_type: "UTF8" },
  category: { type: "BYTE_ARRAY", converted_type: "UTF8" },
  binary: { type: "BYTE_ARRAY" },
  date: { type: "INT32", converted_type: "DATE" },
};

/** Without these, pandas turns integers into floats, and rounds them, once a column has a null. */
const NULLABLE_TYPES: Partial<Record<Kind, string>> = {
  integer: "Int64",
  bigint: "Int64",
  unsigned: "UInt64",
  boolean: "boolean",
};

function schemaOf(columns: Column[]): { schema: SchemaElement[]; bigints: number[] } {
  const schema: SchemaElement[] = [{ name: "schema", num_children: columns.length }];
  const bigints: number[] = [];
  function add(name: string, { kind, item, fields, unit = "MILLIS", zone }: Shape): void {
    const element: SchemaElement = { name, repetition_type: "OPTIONAL" };
    if (kind === "bigint" || kind === "unsigned") bigints.push(schema.length);
    if (item) {
      schema.push({ ...element, converted_type: "LIST", num_children: 1 });
      schema.push({ name: "list", repetition_type: "REPEATED", num_children: 1 });
      add("element", item);
    } else if (fields) {
      schema.push({ ...element, num_children: fields.size });
      for (const field of fields) add(...field);
    } else if (kind === "timestamp") {
      const logical_type = { type: "TIMESTAMP", isAdjustedToUTC: Boolean(zone), unit } as const;
      schema.push({ ...element, type: "INT64", logical_type });
    } else schema.push({ ...element, ...LEAVES[kind] });
  }
  for (const { name, shape } of columns) add(name, shape);
  return { schema, bigints };
}

function stored(value: unknown, { kind, item, fields, unit = "MILLIS" }: Shape): unknown {
  if (value === null) return null;
  if (kind === "integer") return BigInt(value as number);
  if (kind === "timestamp") return (value as bigint) / NANOSECONDS[unit];
  if (item) return (value as unknown[]).map((part) => stored(part, item));
  if (!fields) return value;
  const record = value as Record<string, unknown>;
  return Object.fromEntries([...fields].map(([key, shape]) => [key, stored(record[key], shape)]));
}

function pandasMetadata({ columns, index }: Table): string {
  const described = columns.map(({ name, shape, values }) => ({
    name: /^__index_level_\d+__$/.test(name) && index.includes(name) ? null : name,
    field_name: name,
    pandas_type: shape.zone ? "datetimetz" : "object",
    numpy_type: (values.includes(null) && NULLABLE_TYPES[shape.kind]) || "object",
    metadata: shape.zone ? { timezone: shape.zone } : null,
  }));
  return JSON.stringify({ index_columns: index, column_indexes: [], columns: described });
}

/** Returns base64. */
export function writeParquet(table: Table): string {
  const { columns } = table;
  const { schema, bigints } = schemaOf(columns);
  const pandas = pandasMetadata(table);
  const kvMetadata: KeyValue[] = [
    { key: "pandas", value: pandas },
    { key: "ARROW:schema", value: arrowSchema(columns, pandas) },
    { key: BIGINT_KEY, value: JSON.stringify(bigints) },
  ];
  const columnData = columns.map(({ name, shape, values }) => ({
    name,
    data: values.map((value) => stored(value, shape)),
    // Dictionary encoding treats -0 as 0, so it is only used for text.
    encoding: shape.kind === "string" || shape.kind === "category" ? undefined : ("PLAIN" as const),
  }));
  const options = { columnData, schema, kvMetadata, statistics: false, rowGroupSize: 100_000 };
  return Buffer.from(parquetWriteBuffer(options)).toString("base64");
}
