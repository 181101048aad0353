//! What enters the catalog from each system's dump.

use super::schema;
use crate::plan::Table;
use crate::sql::Schema;

pub(super) const POSTGRES: &str = r#"--
-- PostgreSQL database dump
--
\restrict k3y
SET statement_timeout = 0;
SELECT pg_catalog.set_config('search_path', '', false);
CREATE SCHEMA shop;
CREATE TYPE public.size AS ENUM ('s', 'm');
CREATE DOMAIN public.stock AS integer NOT NULL CONSTRAINT positive CHECK ((VALUE >= 0));
CREATE FUNCTION public.touch() RETURNS trigger LANGUAGE plpgsql AS $_$ BEGIN DROP TABLE shop.item; END; $_$;
CREATE TABLE shop.item (
    id bigint NOT NULL,
    "Label" character varying(40) DEFAULT 'a;b'::character varying NOT NULL,
    size public.size,
    held public.stock,
    tags text[] DEFAULT '{}'::text[],
    seen timestamp(6) with time zone DEFAULT now(),
    CONSTRAINT named CHECK ((("Label")::text <> ALL ((ARRAY[''::character varying, '-'::character varying])::text[])))
);
CREATE TABLE public."order" (id integer NOT NULL, item bigint, twice integer GENERATED ALWAYS AS ((id * 2)) STORED);
ALTER TABLE public."order" OWNER TO clerk;
CREATE SEQUENCE shop.item_id_seq START WITH 1 CACHE 1;
ALTER TABLE shop.item_id_seq OWNER TO clerk;
ALTER TABLE ONLY shop.item ALTER COLUMN id SET DEFAULT nextval('shop.item_id_seq'::regclass);
COPY public."order" (id, item) FROM stdin;
1	it's; DROP TABLE shop.item;
\.
ALTER TABLE ONLY shop.item ADD CONSTRAINT item_pkey PRIMARY KEY (id);
CREATE UNIQUE INDEX one ON public."order" USING btree (id DESC) INCLUDE (item);
CREATE UNIQUE INDEX two ON shop.item USING btree (lower(("Label")::text)) WHERE (held > 0);
CREATE TRIGGER touch BEFORE UPDATE ON shop.item FOR EACH ROW EXECUTE FUNCTION public.touch();
ALTER TABLE ONLY public."order" ADD CONSTRAINT fk FOREIGN KEY (item) REFERENCES shop.item(id) ON DELETE CASCADE NOT VALID;
"#;

pub(super) const MYSQL: &str = r"-- MySQL dump 10.13
/*!40101 SET NAMES utf8 */;
DROP TABLE IF EXISTS `Post`;
CREATE TABLE `Post` (
  `id` int(10) unsigned NOT NULL AUTO_INCREMENT,
  `key` varchar(30) CHARACTER SET utf8 COLLATE utf8_bin DEFAULT NULL COMMENT 'it\'s; fine',
  `state` enum('new','old') NOT NULL DEFAULT 'new',
  `author` smallint(6) DEFAULT NULL,
  `at` timestamp NULL DEFAULT CURRENT_TIMESTAMP ON UPDATE CURRENT_TIMESTAMP,
  PRIMARY KEY (`id`) USING BTREE,
  UNIQUE KEY `short` (`key`(5)),
  KEY `by_author` (`author`),
  CONSTRAINT `wrote` FOREIGN KEY (`author`) REFERENCES `writer` (`id`)
) ENGINE=InnoDB AUTO_INCREMENT=7 DEFAULT CHARSET=utf8mb4;
INSERT INTO `Post` VALUES (1,'a\';','new',NULL,NULL);
DELIMITER ;;
CREATE PROCEDURE wipe() BEGIN SELECT 1; DROP TABLE `Post`; END ;;
DELIMITER ;
CREATE TABLE `writer` (`id` smallint(6) NOT NULL, `admin` tinyint(1)) ENGINE=InnoDB;
ALTER TABLE `writer` ADD PRIMARY KEY (`id`), ADD KEY `admin` (`admin`);
ALTER TABLE `writer` MODIFY `id` smallint(6) NOT NULL AUTO_INCREMENT, AUTO_INCREMENT=3;
/*!50001 CREATE ALGORITHM=UNDEFINED */ /*!50013 DEFINER=`me`@`%` SQL SECURITY DEFINER */
/*!50001 VIEW `fresh` AS select `Post`.`id` AS `id` from `Post` where (`Post`.`state` = 'new') */;
";

pub(super) const SQLITE: &str = r#"CREATE TABLE IF NOT EXISTS "Album" ([Id] INTEGER PRIMARY KEY AUTOINCREMENT, [Title] NVARCHAR(160) NOT NULL);
CREATE TABLE sqlite_sequence(name,seq);
CREATE TABLE track (id INT, album INTEGER, bytes UNSIGNED BIG INT, PRIMARY KEY (id) ON CONFLICT IGNORE
  FOREIGN KEY (album) REFERENCES "Album" ([Id]) ON DELETE NO ACTION) WITHOUT ROWID;
CREATE TRIGGER log AFTER INSERT ON track BEGIN UPDATE track SET id = 1; DELETE FROM track; END;
CREATE VIEW titles AS SELECT title FROM album
/* titles(Title) */;
"#;

/// A table in one line: its columns, `!` for NOT NULL, and the constraints of each kind.
fn outline(table: &Table) -> String {
    let columns: Vec<String> =
        table.columns.iter().map(|c| format!("{} {}{}", c.sql_name, c.ty, if c.not_null { "!" } else { "" })).collect();
    let counts = [
        ("keys", table.keys.len()),
        ("foreign", table.foreign_keys.len()),
        ("checks", table.checks.len()),
        ("indexes", table.unique_indexes.len()),
        ("unverified", table.unverified.foreign_keys.len() + table.unverified.checks.len()),
        ("unmodelled", table.unmodelled.iter().count()),
    ];
    let counts = counts.iter().filter(|(_, count)| *count > 0).map(|(kind, count)| format!(" {kind}={count}"));
    format!("{}({}){}", table.sql_name, columns.join(", "), counts.collect::<String>())
}

fn outlines(schema: &Schema) -> Vec<String> {
    schema.catalog.tables.iter().map(outline).collect()
}

fn binds(schema: &Schema, query: &str) {
    crate::sql::bind(schema, query, crate::Dialect::Postgres).unwrap_or_else(|failure| panic!("{failure:?}"));
}

#[test]
fn pg_dump() {
    let schema = schema(POSTGRES);
    let item = "shop.item(id bigint!, \"Label\" varchar(40)!, size size, held integer!, tags text[], seen timestamptz) \
        keys=1 checks=2 indexes=1";
    assert_eq!(
        outlines(&schema),
        [item, "public.\"order\"(id integer!, item bigint, twice integer) keys=1 unverified=1"]
    );
    assert_eq!(schema.notes, ["Ignored in the schema: 1 trigger."]);
    binds(
        &schema,
        "SELECT \"Label\", shop.item.id FROM item JOIN public.\"order\" o ON o.item = item.id WHERE size < 'm'",
    );
}

#[test]
fn mysqldump() {
    let schema = schema(MYSQL);
    let post = "post(id bigint!, key varchar(30), state text!, author smallint, at timestamp) keys=2 foreign=1 checks=2 indexes=1";
    assert_eq!(outlines(&schema), [post, "writer(id smallint!, admin smallint) keys=1 checks=1"]);
    binds(&schema, "SELECT f.id FROM fresh f, Writer WHERE admin AND admin = true");
}

#[test]
fn sqlite_schema() {
    let schema = schema(SQLITE);
    let tables = outlines(&schema);
    assert_eq!(tables[0], "\"Album\"(id integer!, title varchar(160)!) keys=1");
    assert_eq!(tables[2], "track(id integer!, album integer, bytes bigint) keys=1 foreign=1 checks=1");
    binds(&schema, "SELECT \"Title\" FROM titles UNION SELECT Title FROM Album");
}

#[test]
fn a_constraint_that_is_not_modelled_is_noted() {
    let schema = schema("CREATE TABLE stay (during daterange,\n EXCLUDE USING gist (during WITH &&))");
    assert_eq!(outlines(&schema), ["stay(during daterange) unmodelled=1"]);
    assert!(schema.notes[0].starts_with("stay has an exclusion constraint (line 2)"));
}
