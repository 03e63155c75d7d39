-- Speeds up finding a player by the middle of a name. Where the extension is not to be had, that search only reads more rows.
DO $$
BEGIN
  CREATE EXTENSION IF NOT EXISTS pg_trgm;
  CREATE INDEX "player_names_trigrams" ON "player_names" USING gin ("folded" gin_trgm_ops);
EXCEPTION WHEN insufficient_privilege OR undefined_file OR feature_not_supported OR undefined_object THEN
  RAISE NOTICE 'pg_trgm is not available';
END
$$;
