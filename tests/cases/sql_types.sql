-- Literals, conversions and shorthands, as PostgreSQL reads them.

-- schema
CREATE TABLE t (i int, j int, r real, s text, v varchar(5), c char(3), d date, o boolean);

-- case: a sign binds tighter than a power
-- expect: different
SELECT -2 ^ 2;
SELECT -(2 ^ 2);

-- case: a string takes the type of its neighbour
-- expect: equivalent
SELECT i FROM t WHERE i > '07';
SELECT i FROM t WHERE i > 7;

-- case: a real meets a list of constants as a real, and one constant as a double
-- expect: different
SELECT 1 WHERE CAST(0.1 AS real) IN (0.1, 0.2);
SELECT 1 WHERE CAST(0.1 AS real) = 0.1;

-- case: char ignores the blanks of a varchar, but not those of a text
-- expect: different
SELECT CAST('a' AS char(3)) = CAST('a ' AS varchar(5));
SELECT CAST('a' AS char(3)) = CAST('a ' AS text);

-- case: a varchar without a limit is not told from text
-- expect: unknown saying varchar that has no limit
SELECT c = CAST(s AS varchar) FROM t;
SELECT c = s FROM t;

-- case: a set operation types a NULL by its other side
-- expect: equivalent
SELECT NULL FROM t UNION ALL SELECT i FROM t;
SELECT CAST(NULL AS int) FROM t UNION ALL SELECT i FROM t;

-- case: each step of a set operation converts on its own
-- expect: different
SELECT 16777217 EXCEPT SELECT 16777216 EXCEPT SELECT CAST(0 AS real);
SELECT 1 WHERE false;

-- case: rows are ordered by the first fields that differ
-- expect: equivalent
SELECT (i, j) <= (1, 2) FROM t;
SELECT i < 1 OR (i = 1 AND j <= 2) FROM t;

-- case: a row is NOT NULL only if no field is NULL
-- expect: different
SELECT (i, j) IS NOT NULL FROM t;
SELECT NOT ((i, j) IS NULL) FROM t;

-- case: ANY of an array that is written out is a list
-- expect: equivalent
SELECT i = ANY (ARRAY[1, 2]), i <> ALL ('{3,4}') FROM t;
SELECT i IN (1, 2), i NOT IN (3, 4) FROM t;

-- case: ANY takes any query
-- expect: equivalent
SELECT i = ANY (VALUES (1), (2)) FROM t;
SELECT i IN (VALUES (1), (2)) FROM t;

-- case: ESCAPE names another escape character
-- expect: equivalent
SELECT s LIKE 'a!%' ESCAPE '!' FROM t;
SELECT s LIKE 'a\%' FROM t;

-- case: concat skips NULLs
-- expect: different
SELECT concat(s, 'x') FROM t;
SELECT s || 'x' FROM t;

-- case: strings have escapes, dollar quotes and continuations
-- expect: equivalent
SELECT E'it\'s', $q$a'b$q$, 'c'
  'd';
SELECT 'it''s', 'a''b', 'cd';

-- case: the result of an unknown function need not be whole
-- expect: unknown
SELECT 1 FROM t WHERE f(i) > 1;
SELECT 1 FROM t WHERE f(i) >= 2;

-- case: two aggregates of a volatile call are two values
-- expect: unknown
SELECT max(random()) = max(random()) FROM t HAVING count(*) > 0;
SELECT true FROM t HAVING count(*) > 0;
