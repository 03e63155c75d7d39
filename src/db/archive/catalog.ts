import type { TransactionSql } from "postgres";

export interface TableName {
  readonly schema: string;
  readonly name: string;
}

export interface Table extends TableName {
  /** Those that hold data of their own, which generated ones do not. */
  readonly columns: readonly string[];
}

export interface Partition extends TableName {
  readonly parent: string;
  /** As Postgres words it: `FOR VALUES …` or `DEFAULT`. */
  readonly bound: string;
  /** Set if it is partitioned in turn. */
  readonly key: string | null;
}

export interface Sequence extends TableName {
  readonly value: string;
}

/** Garrison's tables, and those of its workflows. Each schema's record of its own migrations is left out. */
const SCHEMAS = ["public", "dbos"];

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function qualified({ schema, name }: TableName): string {
  return `${quoteName(schema)}.${quoteName(name)}`;
}

/** Each table comes after those that it refers to, so that they can be loaded in this order. */
export async function listTables(tx: TransactionSql): Promise<Table[]> {
  const rows = await tx<(Table & { id: number; needs: number[] })[]>`
    select c.oid::int8::float8 as id, n.nspname as schema, c.relname as name,
      array(select attname::text from pg_attribute
            where attrelid = c.oid and attnum > 0 and not attisdropped and attgenerated = '' order by attnum) as columns,
      array(select confrelid::int8::float8 from pg_constraint where conrelid = c.oid and contype = 'f') as needs
    from pg_class c join pg_namespace n on n.oid = c.relnamespace
    where c.relkind in ('r', 'p') and not c.relispartition and n.nspname in ${tx(SCHEMAS)}
      and c.relname <> 'dbos_migrations'
      and not exists (select from pg_depend where objid = c.oid and deptype = 'e')
    order by 2, 3`;
  const [seen, ordered] = [new Set<number>(), [] as Table[]];
  const visit = (id: number): void => {
    const row = seen.has(id) ? undefined : rows.find((each) => each.id === id);
    if (!row) return;
    seen.add(id);
    for (const needed of row.needs) visit(needed);
    ordered.push({ schema: row.schema, name: row.name, columns: row.columns });
  };
  for (const { id } of rows) visit(id);
  return ordered;
}

/** Partitions are made while Garrison runs, so no migration knows them. Parents come first. */
export async function listPartitions(tx: TransactionSql): Promise<Partition[]> {
  return tx<Partition[]>`
    select n.nspname as schema, c.relname as name, p.relname as parent,
      pg_get_expr(c.relpartbound, c.oid) as bound, pg_get_partkeydef(c.oid) as key
    from pg_class c join pg_namespace n on n.oid = c.relnamespace
      join pg_inherits i on i.inhrelid = c.oid join pg_class p on p.oid = i.inhparent
    where c.relispartition and c.relkind in ('r', 'p') and n.nspname in ${tx(SCHEMAS)}
    order by (select count(*) from pg_partition_ancestors(c.oid)), 2`;
}

export async function listSequences(tx: TransactionSql): Promise<Sequence[]> {
  return tx<Sequence[]>`
    select schemaname as schema, sequencename as name, last_value::text as value
    from pg_sequences where schemaname in ${tx(SCHEMAS)} and last_value is not null`;
}
