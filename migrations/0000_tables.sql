CREATE TABLE "announcements" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "announcements_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"revision" integer DEFAULT 1 NOT NULL,
	"messages" text[] NOT NULL,
	"sent" integer DEFAULT 0 NOT NULL,
	"when" text NOT NULL,
	"set_at" timestamp (3) with time zone NOT NULL,
	"timezone" text NOT NULL,
	"since" timestamp (3) with time zone NOT NULL,
	"paused" boolean DEFAULT false NOT NULL,
	"server" text,
	"in_game" boolean NOT NULL,
	"channel_id" text,
	"role_id" text,
	"title" text,
	"color" integer,
	"image" text
);
--> statement-breakpoint
CREATE TABLE "queued_lines" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "queued_lines_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"server" text NOT NULL,
	"target" text NOT NULL,
	"text" text NOT NULL,
	"due_at" timestamp (3) with time zone NOT NULL,
	"expires_at" timestamp (3) with time zone NOT NULL,
	"subject" text
);
--> statement-breakpoint
CREATE TABLE "audit_log" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "audit_log_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"at" timestamp (3) with time zone NOT NULL,
	"actor_kind" text NOT NULL,
	"actor_id" text NOT NULL,
	"actor_name" text NOT NULL,
	"action" text NOT NULL,
	"server" text,
	"detail" text,
	"outcome" text NOT NULL,
	"cause" text
);
--> statement-breakpoint
CREATE TABLE "backlog_receipts" (
	"name" text PRIMARY KEY NOT NULL,
	"batch" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "boards" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "boards_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"revision" integer DEFAULT 1 NOT NULL,
	"kind" text NOT NULL,
	"channel_id" text NOT NULL,
	"servers" jsonb NOT NULL,
	"title" text,
	"description" text,
	"thumbnail" text,
	"color" integer,
	"chart" text,
	"stat" text,
	"period" text
);
--> statement-breakpoint
CREATE TABLE "case_amendments" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "case_amendments_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"case_id" bigint NOT NULL,
	"at" timestamp (3) with time zone NOT NULL,
	"actor" jsonb NOT NULL,
	"change" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "case_evidence" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "case_evidence_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"case_id" bigint NOT NULL,
	"name" text NOT NULL,
	"data" "bytea" NOT NULL
);
--> statement-breakpoint
CREATE TABLE "cases" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "cases_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"at" timestamp (3) with time zone NOT NULL,
	"kind" text NOT NULL,
	"player_id" text NOT NULL,
	"player_name" text NOT NULL,
	"reason" text NOT NULL,
	"preset" text,
	"until" timestamp (3) with time zone,
	"servers" text[],
	"actor" jsonb NOT NULL,
	"source" text NOT NULL,
	"lifted_on" text[] DEFAULT '{}' NOT NULL,
	"lifted_at" timestamp (3) with time zone
);
--> statement-breakpoint
CREATE TABLE "sanction_marks" (
	"server" text NOT NULL,
	"kind" text NOT NULL,
	"player_id" text NOT NULL,
	"held" boolean NOT NULL,
	"until" timestamp (3) with time zone,
	"reason" text NOT NULL,
	"case_id" bigint NOT NULL,
	"sending" boolean NOT NULL,
	"failure" text,
	CONSTRAINT "sanction_marks_server_kind_player_id_pk" PRIMARY KEY("server","kind","player_id")
);
--> statement-breakpoint
CREATE TABLE "lease" (
	"singleton" boolean PRIMARY KEY DEFAULT true NOT NULL,
	"node" text NOT NULL,
	"holder" text,
	"expires_at" timestamp (3) with time zone NOT NULL,
	"first_node" text
);
--> statement-breakpoint
CREATE TABLE "nodes" (
	"name" text PRIMARY KEY NOT NULL,
	"seen_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "handled_requests" (
	"id" text PRIMARY KEY NOT NULL,
	"at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "prompts" (
	"id" text PRIMARY KEY NOT NULL,
	"command" text NOT NULL,
	"payload" json NOT NULL,
	"actor_id" text NOT NULL,
	"expires_at" timestamp (3) with time zone NOT NULL,
	"answered_at" timestamp (3) with time zone
);
--> statement-breakpoint
CREATE TABLE "event_players" (
	"run_id" bigint NOT NULL,
	"player_id" text NOT NULL,
	"discord_id" text NOT NULL,
	"page" text NOT NULL,
	"paid" text[] NOT NULL,
	"owed" boolean NOT NULL,
	CONSTRAINT "event_players_player_id_run_id_pk" PRIMARY KEY("player_id","run_id"),
	CONSTRAINT "event_players_once" UNIQUE("run_id","discord_id")
);
--> statement-breakpoint
CREATE TABLE "event_runs" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "event_runs_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"server" text NOT NULL,
	"event_id" text NOT NULL,
	"wipe" text NOT NULL,
	"script" jsonb NOT NULL,
	"started_at" timestamp (3) with time zone NOT NULL,
	"ends_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "item_allowances" (
	"player_id" text NOT NULL,
	"server" text NOT NULL,
	"name" text NOT NULL,
	"used" jsonb NOT NULL,
	"full_at" timestamp (3) with time zone NOT NULL,
	CONSTRAINT "item_allowances_player_id_server_name_pk" PRIMARY KEY("player_id","server","name")
);
--> statement-breakpoint
CREATE TABLE "awaited_players" (
	"player_id" text NOT NULL,
	"server" text NOT NULL,
	"operation_id" bigint NOT NULL,
	CONSTRAINT "awaited_players_player_id_server_pk" PRIMARY KEY("player_id","server")
);
--> statement-breakpoint
CREATE TABLE "item_deliveries" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "item_deliveries_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"player_id" text NOT NULL,
	"server" text NOT NULL,
	"stack" jsonb NOT NULL,
	"state" text NOT NULL,
	"note" text,
	"at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "item_names" (
	"short_name" text PRIMARY KEY NOT NULL,
	"item_id" integer,
	"name" text
);
--> statement-breakpoint
CREATE TABLE "locker_items" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "locker_items_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"player_id" text NOT NULL,
	"server" text NOT NULL,
	"item" jsonb NOT NULL,
	"amount" integer NOT NULL,
	"added_at" timestamp (3) with time zone NOT NULL,
	CONSTRAINT "locker_items_amount" CHECK ("locker_items"."amount" >= 0)
);
--> statement-breakpoint
CREATE TABLE "deaths" (
	"at" timestamp (3) with time zone NOT NULL,
	"server" text NOT NULL,
	"victim_id" text NOT NULL,
	"killer_id" text,
	"kind" text NOT NULL,
	"cause" text
);
--> statement-breakpoint
CREATE TABLE "seasons" (
	"server" text NOT NULL,
	"wiped_at" timestamp (3) with time zone NOT NULL,
	"opened_at" timestamp (3) with time zone NOT NULL,
	"ended_at" timestamp (3) with time zone,
	CONSTRAINT "seasons_server_wiped_at_pk" PRIMARY KEY("server","wiped_at")
);
--> statement-breakpoint
CREATE TABLE "tallies" (
	"player_id" text NOT NULL,
	"server" text NOT NULL,
	"period" text NOT NULL,
	"since" timestamp (3) with time zone NOT NULL,
	"kills" integer DEFAULT 0 NOT NULL,
	"deaths" integer DEFAULT 0 NOT NULL,
	"suicides" integer DEFAULT 0 NOT NULL,
	"seconds" integer DEFAULT 0 NOT NULL,
	"ratio" double precision GENERATED ALWAYS AS (kills::float8 / greatest(deaths, 1)) STORED NOT NULL,
	CONSTRAINT "tallies_player_id_server_period_since_pk" PRIMARY KEY("player_id","server","period","since")
);
--> statement-breakpoint
CREATE TABLE "granted_groups" (
	"player_id" text NOT NULL,
	"server" text NOT NULL,
	"group" text NOT NULL,
	CONSTRAINT "granted_groups_player_id_server_group_pk" PRIMARY KEY("player_id","server","group")
);
--> statement-breakpoint
CREATE TABLE "link_codes" (
	"discord_id" text PRIMARY KEY NOT NULL,
	"code" text NOT NULL,
	"roles" text[] NOT NULL,
	"expires_at" timestamp (3) with time zone NOT NULL,
	CONSTRAINT "link_codes_code_unique" UNIQUE("code")
);
--> statement-breakpoint
CREATE TABLE "links" (
	"discord_id" text PRIMARY KEY NOT NULL,
	"player_id" text NOT NULL,
	"linked_at" timestamp (3) with time zone NOT NULL,
	"roles" text[] NOT NULL,
	"roles_checked_at" timestamp (3) with time zone NOT NULL,
	CONSTRAINT "links_playerId_unique" UNIQUE("player_id")
);
--> statement-breakpoint
CREATE TABLE "whitelist_entries" (
	"server" text NOT NULL,
	"kind" text NOT NULL,
	"subject" text NOT NULL,
	"added_at" timestamp (3) with time zone NOT NULL,
	CONSTRAINT "whitelist_entries_server_kind_subject_pk" PRIMARY KEY("server","kind","subject")
);
--> statement-breakpoint
CREATE TABLE "letters" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "letters_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"sender" text NOT NULL,
	"recipient" text NOT NULL,
	"text" text NOT NULL,
	"sent_at" timestamp (3) with time zone NOT NULL,
	"read_at" timestamp (3) with time zone,
	"in_sent" boolean NOT NULL,
	"in_inbox" boolean NOT NULL
);
--> statement-breakpoint
CREATE TABLE "mail_blocks" (
	"recipient" text NOT NULL,
	"sender" text NOT NULL,
	CONSTRAINT "mail_blocks_recipient_sender_pk" PRIMARY KEY("recipient","sender")
);
--> statement-breakpoint
CREATE TABLE "maps" (
	"server" text PRIMARY KEY NOT NULL,
	"key" text NOT NULL,
	"size" integer NOT NULL,
	"monuments" jsonb NOT NULL,
	"modules" jsonb
);
--> statement-breakpoint
CREATE TABLE "trigger_carries" (
	"server" text PRIMARY KEY NOT NULL
);
--> statement-breakpoint
CREATE TABLE "operation_steps" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "operation_steps_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"operation_id" bigint NOT NULL,
	"name" text NOT NULL,
	"label" text NOT NULL,
	"status" text NOT NULL,
	"note" text,
	"started_at" timestamp (3) with time zone NOT NULL,
	"finished_at" timestamp (3) with time zone,
	CONSTRAINT "operation_steps_once" UNIQUE("operation_id","name")
);
--> statement-breakpoint
CREATE TABLE "operations" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "operations_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"key" text NOT NULL,
	"kind" text NOT NULL,
	"server" text NOT NULL,
	"initiator" jsonb NOT NULL,
	"reason" text,
	"input" jsonb NOT NULL,
	"due_at" timestamp (3) with time zone NOT NULL,
	"status" text NOT NULL,
	"result" text,
	"restored" boolean DEFAULT false NOT NULL,
	"cancellable" boolean NOT NULL,
	"cancelled_by" jsonb,
	"started_at" timestamp (3) with time zone NOT NULL,
	"finished_at" timestamp (3) with time zone,
	CONSTRAINT "operations_key_unique" UNIQUE("key")
);
--> statement-breakpoint
CREATE TABLE "lost_channels" (
	"channel_id" text PRIMARY KEY NOT NULL,
	"reason" text NOT NULL,
	"since" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "outbox" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "outbox_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"key" text,
	"channel_id" text NOT NULL,
	"message" jsonb NOT NULL,
	"nonce" text NOT NULL,
	"revision" integer DEFAULT 1 NOT NULL,
	"shown_revision" integer DEFAULT 0 NOT NULL,
	"pending" boolean DEFAULT true NOT NULL,
	"message_id" text,
	"attempts" integer DEFAULT 0 NOT NULL,
	"due_at" timestamp (3) with time zone NOT NULL,
	"doubt_since" timestamp (3) with time zone,
	"fingerprints" text[] DEFAULT '{}' NOT NULL,
	"expires_at" timestamp (3) with time zone,
	"subject" text,
	"withdrawn" boolean DEFAULT false NOT NULL,
	"rejection" text,
	CONSTRAINT "outbox_key_unique" UNIQUE("key")
);
--> statement-breakpoint
CREATE TABLE "planned_wipes" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "planned_wipes_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"server" text NOT NULL,
	"at" timestamp (3) with time zone NOT NULL,
	"rule" text NOT NULL,
	"kind" text NOT NULL,
	"state" text NOT NULL,
	"noticed_ms" bigint,
	CONSTRAINT "planned_wipes_once" UNIQUE("server","at","rule")
);
--> statement-breakpoint
CREATE TABLE "chat_erasures" (
	"player_id" text PRIMARY KEY NOT NULL,
	"up_to" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "chat_lines" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "chat_lines_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"at" timestamp (3) with time zone NOT NULL,
	"server" text NOT NULL,
	"player_id" text NOT NULL,
	"channel" text NOT NULL,
	"text" text NOT NULL,
	"repeat" integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE "game_admins" (
	"server" text NOT NULL,
	"player_id" text NOT NULL,
	CONSTRAINT "game_admins_server_player_id_pk" PRIMARY KEY("server","player_id")
);
--> statement-breakpoint
CREATE TABLE "player_addresses" (
	"player_id" text NOT NULL,
	"address" text NOT NULL,
	"last_seen_at" timestamp (3) with time zone NOT NULL,
	CONSTRAINT "player_addresses_player_id_address_pk" PRIMARY KEY("player_id","address")
);
--> statement-breakpoint
CREATE TABLE "player_names" (
	"player_id" text NOT NULL,
	"name" text NOT NULL,
	"folded" text NOT NULL,
	"last_seen_at" timestamp (3) with time zone NOT NULL,
	CONSTRAINT "player_names_player_id_name_pk" PRIMARY KEY("player_id","name")
);
--> statement-breakpoint
CREATE TABLE "player_sessions" (
	"player_id" text NOT NULL,
	"server" text NOT NULL,
	"started_at" timestamp (3) with time zone NOT NULL,
	"ended_at" timestamp (3) with time zone NOT NULL,
	CONSTRAINT "player_sessions_player_id_server_started_at_pk" PRIMARY KEY("player_id","server","started_at")
);
--> statement-breakpoint
CREATE TABLE "players" (
	"id" text PRIMARY KEY NOT NULL,
	"name" text NOT NULL,
	"first_seen_at" timestamp (3) with time zone NOT NULL,
	"last_seen_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "file_versions" (
	"server" text NOT NULL,
	"path" text NOT NULL,
	"number" integer NOT NULL,
	"content" "bytea",
	"size" integer NOT NULL,
	"checksum" text NOT NULL,
	"author" jsonb,
	"note" text NOT NULL,
	"at" timestamp (3) with time zone NOT NULL,
	CONSTRAINT "file_versions_server_path_number_pk" PRIMARY KEY("server","path","number")
);
--> statement-breakpoint
CREATE TABLE "pack_plugins" (
	"pack" text NOT NULL,
	"name" text NOT NULL,
	"version" text NOT NULL,
	"source" "bytea" NOT NULL,
	"config" "bytea",
	CONSTRAINT "pack_plugins_pack_name_pk" PRIMARY KEY("pack","name")
);
--> statement-breakpoint
CREATE TABLE "packs" (
	"name" text PRIMARY KEY NOT NULL,
	"server" text NOT NULL,
	"groups" jsonb NOT NULL,
	"saved_by" jsonb NOT NULL,
	"saved_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "pending_loads" (
	"server" text NOT NULL,
	"plugin" text NOT NULL,
	"undo" jsonb,
	CONSTRAINT "pending_loads_server_plugin_pk" PRIMARY KEY("server","plugin")
);
--> statement-breakpoint
CREATE TABLE "plugin_update_notices" (
	"server" text NOT NULL,
	"plugin" text NOT NULL,
	"version" text NOT NULL,
	CONSTRAINT "plugin_update_notices_server_plugin_pk" PRIMARY KEY("server","plugin")
);
--> statement-breakpoint
CREATE TABLE "riding_plugins" (
	"server" text NOT NULL,
	"plugin" text NOT NULL,
	"version" text NOT NULL,
	"checksum" text NOT NULL,
	"earlier_code" integer NOT NULL,
	"earlier_config" integer NOT NULL,
	CONSTRAINT "riding_plugins_server_plugin_pk" PRIMARY KEY("server","plugin")
);
--> statement-breakpoint
CREATE TABLE "report_entries" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "report_entries_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"report_id" bigint NOT NULL,
	"at" timestamp (3) with time zone NOT NULL,
	"reporter_id" text NOT NULL,
	"reporter_name" text NOT NULL,
	"via" text NOT NULL,
	"category" text NOT NULL,
	"text" text NOT NULL,
	"place" text
);
--> statement-breakpoint
CREATE TABLE "reports" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "reports_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"opened_at" timestamp (3) with time zone NOT NULL,
	"server" text NOT NULL,
	"target_id" text,
	"target_name" text,
	"handler" jsonb,
	"closed_at" timestamp (3) with time zone,
	"case_id" bigint
);
--> statement-breakpoint
CREATE TABLE "open_alerts" (
	"server" text NOT NULL,
	"kind" text NOT NULL,
	"since" timestamp (3) with time zone NOT NULL,
	CONSTRAINT "open_alerts_server_kind_pk" PRIMARY KEY("server","kind")
);
--> statement-breakpoint
CREATE TABLE "server_boots" (
	"server" text NOT NULL,
	"at" timestamp (3) with time zone NOT NULL,
	CONSTRAINT "server_boots_server_at_pk" PRIMARY KEY("server","at")
);
--> statement-breakpoint
CREATE TABLE "server_samples" (
	"server" text NOT NULL,
	"step_minutes" integer NOT NULL,
	"at" timestamp (3) with time zone NOT NULL,
	"count" integer NOT NULL,
	"players" double precision,
	"frame_rate" double precision,
	"memory_mb" double precision,
	"entities" double precision,
	CONSTRAINT "server_samples_server_step_minutes_at_pk" PRIMARY KEY("server","step_minutes","at")
);
--> statement-breakpoint
CREATE TABLE "schedule_cursors" (
	"id" text PRIMARY KEY NOT NULL,
	"rule" text NOT NULL,
	"done_until" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "setting_values" (
	"owner" text NOT NULL,
	"key" text NOT NULL,
	"stored" json NOT NULL,
	CONSTRAINT "setting_values_owner_key_pk" PRIMARY KEY("owner","key")
);
--> statement-breakpoint
CREATE TABLE "telemetry_backlog" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "telemetry_backlog_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"first_at" timestamp (3) with time zone NOT NULL,
	"last_at" timestamp (3) with time zone NOT NULL,
	"events" integer NOT NULL,
	"quiet" boolean DEFAULT false NOT NULL,
	"applicant" text NOT NULL,
	"name" text,
	"install" text,
	"session" text,
	"mod_version" text,
	"library_version" text,
	"game_version" text,
	"platform" text,
	"language" text,
	"error" text,
	"error_type" text,
	"error_place" text
);
--> statement-breakpoint
CREATE TABLE "telemetry_errors" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "telemetry_errors_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"applicant" text NOT NULL,
	"fingerprint" text NOT NULL,
	"type" text NOT NULL,
	"place" text,
	"versions" text[] NOT NULL,
	"first_at" timestamp (3) with time zone NOT NULL,
	"last_at" timestamp (3) with time zone NOT NULL,
	"found_at" timestamp (3) with time zone NOT NULL,
	"spiked_at" timestamp (3) with time zone,
	"resolved_after" text[],
	CONSTRAINT "telemetry_errors_applicant_fingerprint_unique" UNIQUE("applicant","fingerprint")
);
--> statement-breakpoint
CREATE TABLE "telemetry_forwarding" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "telemetry_forwarding_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"applicant" text NOT NULL,
	"day" integer NOT NULL,
	"key" uuid NOT NULL
);
--> statement-breakpoint
CREATE TABLE "telemetry_installs" (
	"install" text NOT NULL,
	"applicant" text NOT NULL,
	"first_day" integer NOT NULL,
	"last_day" integer NOT NULL,
	CONSTRAINT "telemetry_installs_install_applicant_pk" PRIMARY KEY("install","applicant")
);
--> statement-breakpoint
CREATE TABLE "telemetry_partitions" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "telemetry_partitions_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"applicant" text NOT NULL,
	"from_day" integer NOT NULL,
	"until_day" integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE "telemetry_quarantine" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "telemetry_quarantine_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"applicant" text NOT NULL,
	"key" uuid NOT NULL,
	"install" text,
	"reason" text NOT NULL,
	"raw" text NOT NULL,
	"received_at" timestamp (3) with time zone NOT NULL,
	"replayed_at" timestamp (3) with time zone,
	CONSTRAINT "telemetry_quarantine_applicant_key_unique" UNIQUE("applicant","key")
);
--> statement-breakpoint
CREATE TABLE "telemetry_totals" (
	"applicant" text NOT NULL,
	"kind" text NOT NULL,
	"day" integer NOT NULL,
	"name" text NOT NULL,
	"count" bigint NOT NULL,
	CONSTRAINT "telemetry_totals_applicant_kind_day_name_pk" PRIMARY KEY("applicant","kind","day","name")
);
--> statement-breakpoint
CREATE TABLE "tokens" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "tokens_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"name" text NOT NULL,
	"staff_group" text NOT NULL,
	"hash" text NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL,
	"revoked_at" timestamp (3) with time zone,
	CONSTRAINT "tokens_hash_unique" UNIQUE("hash")
);
--> statement-breakpoint
CREATE TABLE "barred_voters" (
	"server" text NOT NULL,
	"player_id" text NOT NULL,
	CONSTRAINT "barred_voters_server_player_id_pk" PRIMARY KEY("server","player_id")
);
--> statement-breakpoint
CREATE TABLE "command_voters" (
	"vote_id" bigint NOT NULL,
	"player_id" text NOT NULL,
	CONSTRAINT "command_voters_vote_id_player_id_pk" PRIMARY KEY("vote_id","player_id")
);
--> statement-breakpoint
CREATE TABLE "command_votes" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "command_votes_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"server" text NOT NULL,
	"topic" text NOT NULL,
	"state" text NOT NULL,
	"reminded_at" timestamp (3) with time zone NOT NULL,
	"ends_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "map_ballots" (
	"vote_id" bigint NOT NULL,
	"voter" text NOT NULL,
	"offer" integer NOT NULL,
	CONSTRAINT "map_ballots_vote_id_voter_pk" PRIMARY KEY("vote_id","voter")
);
--> statement-breakpoint
CREATE TABLE "map_votes" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "map_votes_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"server" text NOT NULL,
	"offers" jsonb NOT NULL,
	"state" text NOT NULL,
	"channel_id" text,
	"closes_at" timestamp (3) with time zone,
	"winner" integer
);
--> statement-breakpoint
CREATE TABLE "next_wipes" (
	"server" text PRIMARY KEY NOT NULL,
	"wishes" jsonb NOT NULL,
	"revision" integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE "server_states" (
	"server" text PRIMARY KEY NOT NULL,
	"auto_update" boolean,
	"world" jsonb,
	"watched_since" timestamp (3) with time zone
);
--> statement-breakpoint
CREATE TABLE "wipe_approvals" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "wipe_approvals_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"server" text NOT NULL,
	"requester" jsonb NOT NULL,
	"request" jsonb NOT NULL,
	"expires_at" timestamp (3) with time zone NOT NULL,
	CONSTRAINT "wipe_approvals_server_unique" UNIQUE("server")
);
--> statement-breakpoint
CREATE TABLE "wipes" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "wipes_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"server" text NOT NULL,
	"operation_id" bigint NOT NULL,
	"at" timestamp (3) with time zone NOT NULL,
	"record" jsonb NOT NULL,
	"undone_at" timestamp (3) with time zone,
	CONSTRAINT "wipes_operationId_unique" UNIQUE("operation_id")
);
--> statement-breakpoint
ALTER TABLE "case_amendments" ADD CONSTRAINT "case_amendments_case_id_cases_id_fk" FOREIGN KEY ("case_id") REFERENCES "public"."cases"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "case_evidence" ADD CONSTRAINT "case_evidence_case_id_cases_id_fk" FOREIGN KEY ("case_id") REFERENCES "public"."cases"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "event_players" ADD CONSTRAINT "event_players_run_id_event_runs_id_fk" FOREIGN KEY ("run_id") REFERENCES "public"."event_runs"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "awaited_players" ADD CONSTRAINT "awaited_players_operation_id_operations_id_fk" FOREIGN KEY ("operation_id") REFERENCES "public"."operations"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "operation_steps" ADD CONSTRAINT "operation_steps_operation_id_operations_id_fk" FOREIGN KEY ("operation_id") REFERENCES "public"."operations"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "pack_plugins" ADD CONSTRAINT "pack_plugins_pack_packs_name_fk" FOREIGN KEY ("pack") REFERENCES "public"."packs"("name") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "report_entries" ADD CONSTRAINT "report_entries_report_id_reports_id_fk" FOREIGN KEY ("report_id") REFERENCES "public"."reports"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "command_voters" ADD CONSTRAINT "command_voters_vote_id_command_votes_id_fk" FOREIGN KEY ("vote_id") REFERENCES "public"."command_votes"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "map_ballots" ADD CONSTRAINT "map_ballots_vote_id_map_votes_id_fk" FOREIGN KEY ("vote_id") REFERENCES "public"."map_votes"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "queued_lines_due_at_index" ON "queued_lines" USING btree ("due_at");--> statement-breakpoint
CREATE INDEX "audit_log_actor_id_id_index" ON "audit_log" USING btree ("actor_id","id");--> statement-breakpoint
CREATE INDEX "audit_log_server_id_index" ON "audit_log" USING btree ("server","id");--> statement-breakpoint
CREATE INDEX "case_amendments_case_id_index" ON "case_amendments" USING btree ("case_id");--> statement-breakpoint
CREATE INDEX "case_evidence_case_id_index" ON "case_evidence" USING btree ("case_id");--> statement-breakpoint
CREATE INDEX "cases_player_id_index" ON "cases" USING btree ("player_id");--> statement-breakpoint
CREATE INDEX "event_players_run_id_index" ON "event_players" USING btree ("run_id") WHERE "event_players"."owed";--> statement-breakpoint
CREATE INDEX "event_runs_server_wipe_index" ON "event_runs" USING btree ("server","wipe");--> statement-breakpoint
CREATE INDEX "item_deliveries_player_id_index" ON "item_deliveries" USING btree ("player_id");--> statement-breakpoint
CREATE INDEX "item_deliveries_state_index" ON "item_deliveries" USING btree ("state") WHERE "item_deliveries"."state" in ('queued', 'sending', 'unknown');--> statement-breakpoint
CREATE INDEX "locker_items_player_id_server_index" ON "locker_items" USING btree ("player_id","server");--> statement-breakpoint
CREATE INDEX "deaths_victim_id_index" ON "deaths" USING btree ("victim_id");--> statement-breakpoint
CREATE INDEX "deaths_killer_id_index" ON "deaths" USING btree ("killer_id");--> statement-breakpoint
CREATE INDEX "deaths_at_index" ON "deaths" USING brin ("at");--> statement-breakpoint
CREATE INDEX "tallies_by_kills" ON "tallies" USING btree ("server","period","since","kills");--> statement-breakpoint
CREATE INDEX "tallies_by_deaths" ON "tallies" USING btree ("server","period","since","deaths");--> statement-breakpoint
CREATE INDEX "tallies_by_suicides" ON "tallies" USING btree ("server","period","since","suicides");--> statement-breakpoint
CREATE INDEX "tallies_by_seconds" ON "tallies" USING btree ("server","period","since","seconds");--> statement-breakpoint
CREATE INDEX "tallies_by_ratio" ON "tallies" USING btree ("server","period","since","ratio");--> statement-breakpoint
CREATE INDEX "letters_recipient_id_index" ON "letters" USING btree ("recipient","id");--> statement-breakpoint
CREATE INDEX "letters_sender_id_index" ON "letters" USING btree ("sender","id");--> statement-breakpoint
CREATE UNIQUE INDEX "operations_one_per_server" ON "operations" USING btree ("server") WHERE "operations"."status" = 'running';--> statement-breakpoint
CREATE INDEX "operations_server_id_index" ON "operations" USING btree ("server","id");--> statement-breakpoint
CREATE INDEX "outbox_pending" ON "outbox" USING btree ("channel_id","id") WHERE "outbox"."pending";--> statement-breakpoint
CREATE INDEX "planned_wipes_open" ON "planned_wipes" USING btree ("at") WHERE "planned_wipes"."state" = 'planned';--> statement-breakpoint
CREATE UNIQUE INDEX "chat_lines_once" ON "chat_lines" USING btree ("player_id","at","server","channel",hashtext("text"),"repeat");--> statement-breakpoint
CREATE INDEX "chat_lines_at_index" ON "chat_lines" USING brin ("at");--> statement-breakpoint
CREATE INDEX "player_addresses_address_index" ON "player_addresses" USING btree ("address");--> statement-breakpoint
CREATE INDEX "player_names_prefix" ON "player_names" USING btree ("folded" collate "C");--> statement-breakpoint
CREATE INDEX "player_sessions_server_started_at_index" ON "player_sessions" USING btree ("server","started_at");--> statement-breakpoint
CREATE INDEX "players_last_seen_at_index" ON "players" USING btree ("last_seen_at");--> statement-breakpoint
CREATE INDEX "report_entries_report_id_index" ON "report_entries" USING btree ("report_id");--> statement-breakpoint
CREATE INDEX "report_entries_reporter_id_at_index" ON "report_entries" USING btree ("reporter_id","at");--> statement-breakpoint
CREATE UNIQUE INDEX "reports_open" ON "reports" USING btree ("server","target_id") WHERE "reports"."closed_at" is null;--> statement-breakpoint
CREATE INDEX "reports_target_id_index" ON "reports" USING btree ("target_id");--> statement-breakpoint
CREATE INDEX "telemetry_errors_applicant_found_at_index" ON "telemetry_errors" USING btree ("applicant","found_at");--> statement-breakpoint
CREATE INDEX "telemetry_forwarding_applicant_id_index" ON "telemetry_forwarding" USING btree ("applicant","id");--> statement-breakpoint
CREATE INDEX "telemetry_installs_applicant_last_day_first_day_index" ON "telemetry_installs" USING btree ("applicant","last_day","first_day");--> statement-breakpoint
CREATE INDEX "telemetry_quarantine_applicant_received_at_index" ON "telemetry_quarantine" USING btree ("applicant","received_at");--> statement-breakpoint
CREATE UNIQUE INDEX "tokens_live_name" ON "tokens" USING btree ("name") WHERE "tokens"."revoked_at" is null;--> statement-breakpoint
CREATE UNIQUE INDEX "command_votes_one_open" ON "command_votes" USING btree ("server","topic") WHERE "command_votes"."state" = 'open';--> statement-breakpoint
CREATE INDEX "command_votes_server_topic_id_index" ON "command_votes" USING btree ("server","topic","id");--> statement-breakpoint
CREATE UNIQUE INDEX "map_votes_one_per_server" ON "map_votes" USING btree ("server") WHERE "map_votes"."state" <> 'closed';--> statement-breakpoint
CREATE INDEX "wipes_server_id_index" ON "wipes" USING btree ("server","id");