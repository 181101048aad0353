-- What a name refers to.

-- schema
CREATE TABLE dept (dept int PRIMARY KEY, title text, floor int);
CREATE TABLE emp (id int PRIMARY KEY, name varchar(20), dept int, salary int, hired date);

-- case: USING merges its columns and puts them first
-- expect: equivalent
SELECT * FROM emp JOIN dept USING (dept);
SELECT e.dept, id, name, salary, hired, title, floor FROM emp e JOIN dept d ON e.dept = d.dept;

-- case: the merged column of a right join is the right one
-- expect: different
SELECT dept FROM emp RIGHT JOIN dept USING (dept);
SELECT emp.dept FROM emp RIGHT JOIN dept USING (dept);

-- case: the merged column of a full join is either
-- expect: equivalent
SELECT dept FROM emp NATURAL FULL JOIN dept;
SELECT COALESCE(e.dept, d.dept) FROM emp e FULL JOIN dept d ON e.dept = d.dept;

-- case: a name that the sub-query lacks is the outer one
-- expect: different
SELECT id FROM emp WHERE id IN (SELECT id FROM dept);
SELECT id FROM emp WHERE id IN (SELECT dept FROM dept);

-- case: GROUP BY prefers a column to an alias
-- expect: equivalent
SELECT salary / 2 AS salary FROM emp GROUP BY salary;
SELECT e.salary / 2 FROM emp e GROUP BY e.salary;

-- case: GROUP BY takes an alias or a position
-- expect: equivalent
SELECT salary / 2 AS half, count(*) FROM emp GROUP BY half;
SELECT salary / 2, count(*) FROM emp GROUP BY 1;

-- case: ORDER BY prefers an alias to a column
-- expect: different
SELECT -id AS id FROM emp ORDER BY id LIMIT 1;
SELECT -id AS id FROM emp ORDER BY emp.id LIMIT 1;

-- case: a grouped primary key determines its columns
-- expect: different
SELECT name, count(*) FROM emp GROUP BY id;
SELECT name, count(*) FROM emp GROUP BY name;

-- case: an aggregate of outer columns belongs to the outer query
-- expect: different
SELECT (SELECT max(e.salary)) FROM emp e;
SELECT salary FROM emp;

-- case: a CTE hides a table, but not in its own body
-- expect: equivalent
WITH emp AS (SELECT id FROM emp WHERE id > 5) SELECT * FROM emp;
SELECT id FROM emp WHERE id > 5;

-- case: a correlated CTE reads its own outer row at any depth
-- expect: different
SELECT (WITH c AS (SELECT e.salary AS s) SELECT (SELECT s FROM c)) FROM emp e;
SELECT id FROM emp;

-- case: LATERAL sees every item to its left
-- expect: equivalent
SELECT s FROM emp, dept CROSS JOIN LATERAL (SELECT salary + floor AS s) x;
SELECT salary + floor FROM emp, dept;

-- case: a join without brackets nests inside the one that lacks its ON
-- expect: equivalent
SELECT 1 FROM emp a LEFT JOIN emp b JOIN dept d ON b.dept = d.dept ON a.id = b.id;
SELECT 1 FROM emp a LEFT JOIN (emp b JOIN dept d ON b.dept = d.dept) ON a.id = b.id;

-- case: a sort after a bracketed LIMIT comes before it
-- expect: equivalent
(SELECT id FROM emp LIMIT 1) ORDER BY id;
SELECT id FROM emp ORDER BY id LIMIT 1;

-- case: keywords of other systems are names
-- expect: equivalent
SELECT top, sample FROM (SELECT id top, salary sample FROM emp) view;
SELECT id, salary FROM emp;

-- case: ISNULL is a test and not an alias
-- expect: equivalent
SELECT salary ISNULL FROM emp;
SELECT salary IS NULL FROM emp;

-- case: a named window is written out
-- expect: equivalent
SELECT rank() OVER (w ORDER BY salary) FROM emp WINDOW w AS (PARTITION BY dept);
SELECT rank() OVER (PARTITION BY dept ORDER BY salary) FROM emp;

-- case: a parameter is one value in both queries
-- expect: equivalent
SELECT id FROM emp WHERE salary > ? AND dept = ?;
SELECT id FROM emp WHERE dept = $2 AND $1 < salary;

-- case: two parameters are two values
-- expect: different
SELECT id FROM emp WHERE salary > :low;
SELECT id FROM emp WHERE salary > :high;

-- case: a later use gives a parameter its type
-- expect: equivalent
SELECT id FROM emp WHERE :d IS NULL OR dept = :d;
SELECT id FROM emp WHERE dept = :d OR :d IS NULL;

-- case: a parameter with two types is not one value
-- expect: unknown saying give it one type
SELECT id FROM emp WHERE salary > $1;
SELECT id FROM emp WHERE salary + 0.0 > $1;

-- schema
CREATE TABLE team (id int PRIMARY KEY, cube int, grouping int);
CREATE TABLE player (shirt int, team_id int NOT NULL);

-- case: count(t.*) counts the rows that an outer join found
-- expect: equivalent
SELECT t.id, count(p.*) FROM team t LEFT JOIN player p ON p.team_id = t.id GROUP BY t.id;
SELECT t.id, count(p.team_id) FROM team t LEFT JOIN player p ON p.team_id = t.id GROUP BY t.id;

-- case: count(t.*) is not count(*)
-- expect: different
SELECT count(p.*) FROM team t LEFT JOIN player p ON p.team_id = t.id;
SELECT count(*) FROM team t LEFT JOIN player p ON p.team_id = t.id;

-- case: CUBE and GROUPING are names where no bracket follows
-- expect: equivalent
SELECT cube, grouping FROM team GROUP BY cube, grouping;
SELECT DISTINCT cube, grouping FROM team;

-- case: BETWEEN SYMMETRIC takes its bounds in either order
-- expect: equivalent
SELECT id FROM team WHERE cube NOT BETWEEN SYMMETRIC 9 - 1 AND 3 AND id > 0;
SELECT id FROM team WHERE (cube < 3 OR cube > 8) AND id > 0;

-- case: a NULL under LIMIT still takes its type from the other side of a UNION
-- expect: different
(SELECT NULL FROM player ORDER BY shirt LIMIT 1) UNION ALL SELECT 1;
SELECT 1;

-- case: a series of integers is a table
-- expect: equivalent
SELECT n FROM generate_series(7, -2, -4) AS n;
VALUES (7), (3), (-1);

-- case: a series with a bound from a column
-- expect: unknown saying the function `generate_series` in FROM
SELECT n FROM team, generate_series(1, id) AS s (n);
SELECT id FROM team;
