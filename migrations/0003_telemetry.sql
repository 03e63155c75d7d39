-- Garrison adds a partition for each applicant and span of days, so that retention drops tables instead of rows.
-- A day is counted from 1970, in UTC. `day` is the one that the event names, so a resent event meets its twin.
CREATE TABLE telemetry_events (
  key uuid NOT NULL,
  day integer NOT NULL,
  at timestamptz(3) NOT NULL,
  received_at timestamptz(3) NOT NULL,
  applicant text COLLATE "C" NOT NULL,
  name text COLLATE "C",
  install text COLLATE "C",
  session text COLLATE "C",
  mod_version text COLLATE "C",
  library_version text,
  game_version text,
  platform text,
  language text,
  error text COLLATE "C",
  error_type text,
  error_place text,
  raw text NOT NULL,
  PRIMARY KEY (key, day, applicant)
) PARTITION BY RANGE (applicant, day);
--> statement-breakpoint
-- No index begins with applicant or day. A new partition has no statistics, and Postgres would scan it by that one.
CREATE INDEX ON telemetry_events (name);
--> statement-breakpoint
CREATE INDEX ON telemetry_events (install);
--> statement-breakpoint
CREATE INDEX ON telemetry_events (session);
--> statement-breakpoint
CREATE INDEX ON telemetry_events (mod_version) WHERE mod_version IS NOT NULL;
--> statement-breakpoint
CREATE INDEX ON telemetry_events (error, at) WHERE error IS NOT NULL;
--> statement-breakpoint
CREATE TABLE telemetry_events_strays PARTITION OF telemetry_events DEFAULT;
--> statement-breakpoint
CREATE TABLE telemetry_sessions (
  install text COLLATE "C" NOT NULL,
  session text COLLATE "C" NOT NULL,
  day integer NOT NULL,
  applicant text COLLATE "C" NOT NULL,
  first_at timestamptz(3) NOT NULL,
  last_at timestamptz(3) NOT NULL,
  events integer NOT NULL,
  errors integer NOT NULL,
  mod_version text,
  library_version text,
  game_version text,
  platform text,
  language text,
  PRIMARY KEY (install, session, day, applicant)
) PARTITION BY RANGE (applicant, day);
--> statement-breakpoint
CREATE INDEX ON telemetry_sessions (first_at);
--> statement-breakpoint
CREATE TABLE telemetry_sessions_strays PARTITION OF telemetry_sessions DEFAULT;
--> statement-breakpoint
CREATE FUNCTION telemetry_day(instant timestamptz) RETURNS integer LANGUAGE sql STABLE
AS $$ SELECT (instant AT TIME ZONE 'UTC')::date - date '1970-01-01' $$;
--> statement-breakpoint
CREATE FUNCTION telemetry_append_only() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'DELETE' AND current_setting('garrison.deleting', true) = 'on' THEN RETURN OLD; END IF;
  RAISE EXCEPTION 'Raw telemetry is append-only';
END $$;
--> statement-breakpoint
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OF key, day, at, received_at, applicant, raw ON telemetry_events
FOR EACH ROW EXECUTE FUNCTION telemetry_append_only();
--> statement-breakpoint
CREATE TRIGGER never_emptied BEFORE TRUNCATE ON telemetry_events EXECUTE FUNCTION telemetry_append_only();
--> statement-breakpoint
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OF key, received_at, applicant, raw ON telemetry_quarantine
FOR EACH ROW EXECUTE FUNCTION telemetry_append_only();
--> statement-breakpoint
-- Gives a day its partitions, of up to `width` days, and moves in the rows that were waiting among the strays.
CREATE FUNCTION telemetry_partition(whose text, wanted integer, width integer) RETURNS void LANGUAGE plpgsql
SET lock_timeout = '500ms' AS $$
DECLARE
  span telemetry_partitions;
  parent text;
BEGIN
  PERFORM pg_advisory_xact_lock(hashtext('garrison.telemetry-partitions'));
  PERFORM FROM telemetry_partitions WHERE applicant = whose AND from_day <= wanted AND wanted < until_day;
  IF FOUND THEN RETURN; END IF;
  PERFORM set_config('garrison.deleting', 'on', true);
  LOCK TABLE ONLY telemetry_sessions, ONLY telemetry_events;
  INSERT INTO telemetry_partitions (applicant, from_day, until_day)
  SELECT whose,
    greatest(wanted / width * width, max(until_day) FILTER (WHERE until_day <= wanted)),
    least((wanted / width + 1) * width, min(from_day) FILTER (WHERE from_day > wanted))
  FROM telemetry_partitions WHERE applicant = whose
  RETURNING * INTO span;
  FOREACH parent IN ARRAY ARRAY['telemetry_sessions', 'telemetry_events'] LOOP
    EXECUTE format('CREATE TABLE %s_%s (LIKE %1$s)', parent, span.id);
    EXECUTE format(
      'WITH moved AS (DELETE FROM %s_strays WHERE applicant = $1 AND day >= $2 AND day < $3 RETURNING *)
       INSERT INTO %1$s_%2$s SELECT * FROM moved', parent, span.id
    ) USING whose, span.from_day, span.until_day;
    EXECUTE format(
      'ALTER TABLE %s ATTACH PARTITION %1$s_%2$s FOR VALUES FROM (%3$L, %4$s) TO (%3$L, %5$s)',
      parent, span.id, whose, span.from_day, span.until_day
    );
  END LOOP;
END $$;
