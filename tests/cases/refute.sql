-- Counterexamples that are hard to find or to load, and differences that must not be claimed.

-- schema
CREATE TABLE shelf (id integer PRIMARY KEY, room text NOT NULL, height integer CHECK (height BETWEEN 40 AND 260));
CREATE TABLE book (
  id integer PRIMARY KEY,
  shelf_id integer REFERENCES shelf,
  title text,
  code char(4),
  pages integer,
  copies integer,
  price numeric(7, 2),
  weight real,
  bought date,
  lent timestamp
);

-- case: a row counts as a value even if a field is NULL
-- expect: different
SELECT count(DISTINCT (pages, title)) FROM book;
SELECT count(*) FROM (SELECT DISTINCT pages, title FROM book WHERE pages IS NOT NULL) AS editions;

-- case: a result that holds rows as values
-- expect: different
SELECT ROW(pages, title) FROM book;
SELECT ROW(pages, coalesce(title, '')) FROM book;

-- case: the last bit of a negative number
-- expect: different
SELECT id FROM book WHERE pages & 1 = 1;
SELECT id FROM book WHERE pages % 2 = 1;

-- case: a title that a cast cuts
-- expect: different
SELECT CAST(title AS varchar(40)) FROM book;
SELECT title FROM book;

-- case: two long prefixes
-- expect: different
SELECT substring(title FROM 3 FOR 20) FROM book;
SELECT substring(title FROM 3 FOR 21) FROM book;

-- case: the sixth place of a number
-- expect: different
SELECT round(weight::numeric, 5) FROM book;
SELECT round(weight::numeric, 6) FROM book;

-- case: empty tables are enough
-- expect: different
SELECT sum(1) FROM book;
SELECT count(*) FROM book;

-- case: a group of a thousand rows
-- expect: different
SELECT shelf_id FROM book GROUP BY shelf_id HAVING count(*) > 1000;
SELECT shelf_id FROM book GROUP BY shelf_id HAVING count(*) >= 1000;

-- case: a count of distinct values that must all be large
-- expect: different
SELECT room FROM shelf s JOIN book b ON b.shelf_id = s.id GROUP BY room HAVING avg(pages) > 9000 AND count(DISTINCT pages) = 6;
SELECT room FROM shelf s JOIN book b ON b.shelf_id = s.id GROUP BY room HAVING avg(pages) > 9000 AND count(DISTINCT pages) > 6;

-- case: a large group that one more key splits
-- expect: different
SELECT room FROM shelf s JOIN book b ON b.shelf_id = s.id GROUP BY room, title, bought HAVING count(*) > 500;
SELECT room FROM shelf s JOIN book b ON b.shelf_id = s.id GROUP BY room, title HAVING count(*) > 500;

-- case: a hundred parents, each with a child
-- expect: different
SELECT room FROM shelf s JOIN book b ON b.shelf_id = s.id GROUP BY room HAVING count(DISTINCT s.id) > 100;
SELECT room FROM shelf s JOIN book b ON b.shelf_id = s.id GROUP BY room HAVING count(DISTINCT s.id) >= 100;

-- case: twelve distinct values in a joined group
-- expect: different
SELECT room FROM shelf JOIN book ON shelf_id = shelf.id GROUP BY room HAVING count(DISTINCT title) >= 12;
SELECT room FROM shelf JOIN book ON shelf_id = shelf.id GROUP BY room HAVING count(DISTINCT title) > 12;

-- case: many conditions at once
-- expect: different
SELECT b.id FROM book b JOIN shelf s ON s.id = b.shelf_id
WHERE room = 'attic' AND height > 200 AND title LIKE 'The %s' AND pages BETWEEN 310 AND 320 AND price < 4.5
  AND extract(year FROM bought) = 1987 AND extract(month FROM bought) = 11 AND copies >= 70;
SELECT b.id FROM book b JOIN shelf s ON s.id = b.shelf_id
WHERE room = 'attic' AND height > 200 AND title LIKE 'The %s' AND pages BETWEEN 310 AND 320 AND price < 4.5
  AND extract(year FROM bought) = 1987 AND extract(month FROM bought) = 11 AND copies > 70;

-- case: a sum at its bound
-- expect: different
SELECT shelf_id FROM book GROUP BY shelf_id HAVING count(*) > 2 AND sum(pages) > 48210;
SELECT shelf_id FROM book GROUP BY shelf_id HAVING count(*) > 2 AND sum(pages) >= 48210;

-- case: the last afternoon of a range
-- expect: different
SELECT id FROM book WHERE lent <= '2023-03-31';
SELECT id FROM book WHERE CAST(lent AS date) <= '2023-03-31';

-- case: a month later is not thirty days later
-- expect: different
SELECT bought + INTERVAL '1 month' FROM book;
SELECT bought + INTERVAL '30 days' FROM book;

-- case: a quotient is rounded
-- expect: different
SELECT price / 7 * 7 FROM book;
SELECT price FROM book;

-- case: padding counts in LIKE
-- expect: different
SELECT id FROM book WHERE code LIKE 'ab';
SELECT id FROM book WHERE code = 'ab';

-- case: a real is not the decimal that it prints as
-- expect: different
SELECT id FROM book WHERE weight = 0.1;
SELECT id FROM book WHERE weight = CAST(0.1 AS real);

-- case: the limit decides the count however ties break
-- expect: different
SELECT id FROM book LIMIT 20;
SELECT id FROM book LIMIT 40;

-- case: one of the thickest is not all of them
-- expect: different
SELECT id FROM book WHERE pages IS NOT NULL ORDER BY pages DESC LIMIT 1;
SELECT id FROM book WHERE pages = (SELECT max(pages) FROM book);

-- case: row_number parts what rank does not, however ties break
-- expect: different
SELECT id, rank() OVER (ORDER BY pages) FROM book;
SELECT id, row_number() OVER (ORDER BY pages) FROM book;

-- case: ties may break alike under LIMIT
-- expect: unknown
SELECT id FROM book ORDER BY pages LIMIT 1;
SELECT id FROM book ORDER BY pages, id DESC LIMIT 1;

-- case: an unordered string_agg may come out in order
-- expect: unknown
SELECT string_agg(title, ',') FROM book;
SELECT string_agg(title, ',' ORDER BY title DESC) FROM book;

-- case: another order
-- semantics: ordered
-- expect: different
SELECT id FROM book ORDER BY pages, id;
SELECT id FROM book ORDER BY pages NULLS FIRST, id;

-- case: an open order may be the given one
-- semantics: ordered
-- expect: unknown
SELECT id FROM book ORDER BY pages;
SELECT id FROM book ORDER BY pages, id DESC;

-- case: as sets, only a missing row counts
-- semantics: set
-- expect: different
SELECT shelf_id FROM book;
SELECT shelf_id FROM book JOIN shelf ON shelf.id = shelf_id;

-- case: a guard in the same WHERE does not prevent an error
-- expect: unknown
SELECT id FROM book WHERE pages IS NOT NULL AND (copies = 0 OR pages / copies > 1);
SELECT id FROM book WHERE pages IS NOT NULL AND pages / copies > 1 AND copies <> 0;

-- case: a join does not prevent an error
-- expect: unknown
SELECT b.id FROM book b JOIN shelf s ON s.id = b.shelf_id WHERE 60 / b.copies > 1;
SELECT b.id FROM book b WHERE (shelf_id IS NOT NULL AND 60 / NULLIF(copies, 0) > 1) OR (shelf_id IS NULL AND copies = 0);

-- case: a constant error needs no row
-- expect: unknown
SELECT CASE WHEN pages > 0 THEN 1 / zero END FROM (SELECT pages, 0 AS zero FROM book) b;
SELECT pages FROM book;

-- case: a guard in WHERE protects the select list
-- expect: different
SELECT pages / copies FROM book WHERE copies <> 0;
SELECT pages / NULLIF(copies, 0) FROM book;

-- case: no guess about an unknown function
-- expect: unknown saying not modelled
SELECT id FROM book WHERE shelf_score(pages) > 1;
SELECT id FROM book WHERE shelf_score(pages) > 2;

-- case: no guess about the time
-- expect: unknown saying the current time
SELECT id FROM book WHERE lent < now();
SELECT id FROM book WHERE lent <= now();

-- case: a parameter gets a value
-- expect: different
SELECT id FROM book WHERE pages > $1 AND title = $2;
SELECT id FROM book WHERE pages >= $1 AND title = $2;

-- schema
CREATE TYPE mood AS ENUM ('calm', 'tense');
CREATE TABLE crew (id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY, captain_id integer NOT NULL, state mood NOT NULL);
CREATE TABLE sailor (
  id integer PRIMARY KEY,
  crew_id integer NOT NULL REFERENCES crew,
  mentor_id integer NOT NULL REFERENCES sailor,
  badge uuid NOT NULL UNIQUE,
  papers jsonb NOT NULL,
  skills text[] NOT NULL,
  "Pay" integer NOT NULL CHECK ("Pay" > 900),
  yearly integer GENERATED ALWAYS AS ("Pay" * 12) STORED
);
ALTER TABLE crew ADD FOREIGN KEY (captain_id) REFERENCES sailor;
CREATE UNIQUE INDEX ON sailor (crew_id) WHERE "Pay" > 5000;

-- case: tables that need each other, with columns of every kind
-- expect: different
SELECT state FROM crew JOIN sailor ON crew_id = crew.id;
SELECT state FROM crew JOIN sailor ON captain_id = sailor.id;

-- case: a row that needs another of its table
-- expect: different
SELECT id FROM sailor WHERE mentor_id = id;
SELECT id FROM sailor;

-- case: a generated column follows its source
-- expect: different
SELECT id FROM sailor WHERE yearly > 12000;
SELECT id FROM sailor WHERE "Pay" >= 1000;

-- case: a partial unique index is no key outside its predicate
-- expect: different
SELECT crew_id FROM sailor WHERE "Pay" >= 5000;
SELECT DISTINCT crew_id FROM sailor WHERE "Pay" >= 5000;

-- schema
CREATE TABLE visit (
  at timestamp(0) NOT NULL,
  room text NOT NULL,
  label varchar(3) GENERATED ALWAYS AS (room || '!') STORED
);

-- case: a column of whole seconds holds nothing between two of them
-- expect: unknown
SELECT room FROM visit WHERE at <= '2024-03-31 23:59:59';
SELECT room FROM visit WHERE at < '2024-04-01';

-- case: a difference at a whole second
-- expect: different
SELECT room FROM visit WHERE at <= '2024-03-31 23:59:58';
SELECT room FROM visit WHERE at < '2024-04-01';

-- case: a row whose generated text is too long does not load
-- expect: unknown
SELECT room FROM visit WHERE room = 'attic';
SELECT room FROM visit WHERE false;

-- schema
CREATE TABLE probe (reading double precision NOT NULL, label text NOT NULL);

-- case: a large float absorbs a small one
-- expect: different
SELECT label FROM probe WHERE reading + 1 > reading;
SELECT label FROM probe;

-- case: a text with a backslash is not like itself
-- expect: different
SELECT reading FROM probe WHERE label LIKE label;
SELECT reading FROM probe;

-- case: a float prints with a digit more where the shorter number is half-way to its neighbour
-- expect: different
SELECT label FROM probe WHERE CAST(reading AS text) = '1e+23';
SELECT label FROM probe WHERE reading = 1e23;

-- case: a float that is between two shortest texts prints as the even one
-- expect: different
SELECT label FROM probe WHERE CAST(CAST(reading AS real) AS text) = '1.1840353e+06';
SELECT label FROM probe WHERE reading = 1184035.25;

-- schema
CREATE TABLE tick (at timestamp NOT NULL);

-- case: date_part adds a second's fraction as a double
-- expect: different
SELECT date_part('second', at) FROM tick WHERE at = '2023-08-30 03:10:01.999999';
SELECT CAST(EXTRACT(second FROM at) AS double precision) FROM tick WHERE at = '2023-08-30 03:10:01.999999';
