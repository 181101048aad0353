-- What a schema promises, and what it does not.

-- schema
CREATE TABLE parent (id int PRIMARY KEY);
CREATE TABLE child (id int NOT NULL, up int NOT NULL, n int unsigned NOT NULL, live boolean, mail citext);
ALTER TABLE child ADD FOREIGN KEY (up) REFERENCES parent NOT VALID, ADD CHECK (id > 0) NOT VALID;
CREATE UNIQUE INDEX ON child (id) WHERE live;
CREATE VIEW alive (number) AS SELECT id FROM child WHERE live;
CREATE VIEW broken AS SELECT nothing FROM child;
CREATE FUNCTION pieces(int) RETURNS SETOF int LANGUAGE sql IMMUTABLE AS 'SELECT 1';
CREATE FUNCTION roll(int) RETURNS int LANGUAGE sql AS 'SELECT 1';
CREATE FUNCTION fixed(int) RETURNS int LANGUAGE sql IMMUTABLE AS 'SELECT 1';

-- case: a view is its query
-- expect: equivalent
SELECT number FROM alive;
SELECT id FROM child WHERE live;

-- case: a view that cannot be read costs only its users
-- expect: unknown saying in the view `broken`
SELECT * FROM broken;
SELECT 1;

-- case: an unsigned column is not negative
-- expect: equivalent
SELECT id FROM child WHERE n >= 0;
SELECT id FROM child;

-- case: a partial unique index is no key
-- expect: different
SELECT DISTINCT id FROM child;
SELECT id FROM child;

-- case: a foreign key that is NOT VALID promises nothing
-- expect: unknown
SELECT up FROM child;
SELECT up FROM child JOIN parent p ON p.id = up;

-- case: a CHECK that is NOT VALID promises nothing
-- expect: unknown
SELECT id FROM child WHERE id > 0;
SELECT id FROM child;

-- case: a case-insensitive column cannot be read
-- expect: unknown saying citext
SELECT mail FROM child WHERE mail = 'a';
SELECT 'a' FROM child WHERE mail = 'a';

-- case: the schema's set-returning function is no scalar
-- expect: unknown saying set-returning
SELECT 1 FROM (SELECT pieces(id) FROM child) x;
SELECT 1 FROM child;

-- case: the schema's function is volatile by default
-- expect: unknown
SELECT roll(id) FROM child;
SELECT roll(id) FROM child;

-- case: an immutable function equals itself
-- expect: equivalent
SELECT fixed(id) FROM child;
SELECT fixed(c.id) FROM child c;

-- schema
CREATE TABLE animal (id int PRIMARY KEY);
CREATE TABLE cat (lives int, CHECK (id > 0)) INHERITS (animal);
CREATE TABLE loose (id int CONSTRAINT once UNIQUE NOT NULL);
ALTER TABLE loose DROP CONSTRAINT once;
CREATE TABLE secret (id int PRIMARY KEY);
CREATE TABLE hint (secret int NOT NULL REFERENCES secret);
ALTER TABLE secret ENABLE ROW LEVEL SECURITY;

-- case: a key does not hold across inheritance
-- expect: unknown saying inheritance
SELECT DISTINCT id FROM animal;
SELECT id FROM animal;

-- case: a dropped constraint is not relied on
-- expect: unknown saying DROP CONSTRAINT
SELECT DISTINCT id FROM loose;
SELECT id FROM loose;

-- case: row-level security keeps a key
-- expect: equivalent
SELECT DISTINCT id FROM secret;
SELECT id FROM secret;

-- case: row-level security may hide a parent
-- expect: unknown
SELECT secret FROM hint;
SELECT secret FROM hint JOIN secret ON id = secret;

-- schema
CREATE TABLE a (x int)
CREATE TABLE b (y int);

-- case: a missing semicolon
-- expect: error saying a semicolon is missing
SELECT 1;
SELECT 1;

-- schema
CREATE TABLE a (x int y int);

-- case: a missing comma
-- expect: error saying `,` before the next column
SELECT 1;
SELECT 1;

-- schema
CREAT TABLE a (x int);

-- case: a misspelt statement
-- expect: error saying did you mean `create`?
SELECT 1;
SELECT 1;

-- schema
CREATE TABLE a (x int, PRIMARY KEY (y));

-- case: a key on a column that is not there
-- expect: error saying no column `y` in a
SELECT 1;
SELECT 1;

-- schema
CREATE TABLE a (x int);
CREATE TABLE b (y int REFERENCES a (x));

-- case: a foreign key to what is no key
-- expect: error saying must refer to a primary key
SELECT 1;
SELECT 1;

-- schema
CREATE TABLE hit (id INTEGER PRIMARY KEY AUTOINCREMENT, millis INTEGER);

-- case: an INTEGER of SQLite may hold 64 bits
-- expect: unknown
SELECT id FROM hit WHERE millis > 1700000000000;
SELECT id FROM hit WHERE false;
