-- Invalid SQL is an error that names its cause. Valid SQL that is not modelled is unknown.

-- schema
CREATE TABLE dept (dept int PRIMARY KEY, title text, floor int);
CREATE TABLE emp (id int PRIMARY KEY, name varchar(20), dept int, salary int, hired date);

-- case: a misspelt column
-- expect: error saying did you mean `salary`?
SELECT salry FROM emp;
SELECT 1;

-- case: a misspelt table
-- expect: error saying did you mean `emp`?
SELECT 1 FROM emps;
SELECT 1;

-- case: an ambiguous column
-- expect: error saying write `emp.dept` or `dept.dept`
SELECT dept FROM emp, dept;
SELECT 1;

-- case: a table behind its alias
-- expect: error saying use its alias, `e`
SELECT emp.id FROM emp e;
SELECT 1;

-- case: a string in double quotes
-- expect: error saying use single quotes
SELECT id FROM emp WHERE name = "ann";
SELECT 1;

-- case: an alias in WHERE
-- expect: error saying cannot use an alias
SELECT salary * 2 AS twice FROM emp WHERE twice > 2;
SELECT 1;

-- case: a derived table does not see its neighbours
-- expect: error saying no table `e` in sight
SELECT 1 FROM emp e, (SELECT e.id) x;
SELECT 1;

-- case: ON does not see across a comma
-- expect: error saying no table `e` in sight
SELECT 1 FROM emp e, dept d JOIN emp f ON e.id = f.id;
SELECT 1;

-- case: an ungrouped column
-- expect: error saying `emp.name` must be in GROUP BY or inside an aggregate (first query, line 1, column 14)
SELECT dept, name FROM emp GROUP BY dept;
SELECT 1;

-- case: a key that a grouping set leaves out determines nothing
-- expect: error saying must be in GROUP BY
SELECT name FROM emp GROUP BY ROLLUP (id);
SELECT 1;

-- case: an aggregate in WHERE
-- expect: error saying filter groups with HAVING
SELECT 1 FROM emp WHERE count(*) > 1;
SELECT 1;

-- case: an aggregate in an aggregate
-- expect: error saying cannot stand in an aggregate
SELECT max(count(*)) FROM emp;
SELECT 1;

-- case: a window function in WHERE
-- expect: error saying cannot stand in WHERE
SELECT 1 FROM emp WHERE rank() OVER () = 1;
SELECT 1;

-- case: DISTINCT sorted by what it drops
-- expect: error saying only use columns of the result
SELECT DISTINCT name FROM emp ORDER BY salary;
SELECT 1;

-- case: types that do not compare
-- expect: error saying cannot compare varchar(20) with integer
SELECT 1 FROM emp WHERE name = id;
SELECT 1;

-- case: types that do not unite
-- expect: error saying cannot mix integer and text
SELECT id FROM emp UNION SELECT title FROM dept;
SELECT 1;

-- case: a day that does not exist
-- expect: error saying not a valid date
SELECT 1 FROM emp WHERE hired = '2023-02-29';
SELECT 1;

-- case: recursion under an aggregate
-- expect: error saying cannot read itself under an aggregate
WITH RECURSIVE r (n) AS (SELECT 1 UNION SELECT max(n) FROM r) SELECT n FROM r;
SELECT 1;

-- case: a syntax error inside a sub-query is placed there
-- expect: error saying expected an expression (first query, line 1, column 40)
SELECT 1 FROM (SELECT id FROM emp WHERE) x;
SELECT 1;

-- case: a comma too many
-- expect: error saying remove the comma
SELECT id, FROM emp;
SELECT 1;

-- case: a curly quote
-- expect: error saying curly quote
SELECT id FROM emp WHERE name = ‘ann’;
SELECT 1;

-- case: two statements
-- expect: error saying a second statement
SELECT 1; SELECT 2;
SELECT 1;

-- case: a set-returning function is no scalar
-- expect: unknown saying set-returning function `generate_series`
SELECT count(*) FROM (SELECT generate_series(1, id) FROM emp) x;
SELECT count(*) FROM emp;

-- case: an aggregate that is not modelled is no scalar
-- expect: error saying must be in GROUP BY
SELECT id, bit_or(salary) FROM emp;
SELECT 1;

-- case: valid syntax that the parser lacks
-- expect: unknown saying ORDER BY with USING
SELECT id FROM emp ORDER BY id USING >;
SELECT 1;

-- case: a frame with EXCLUDE
-- expect: unknown saying EXCLUDE
SELECT sum(id) OVER (ORDER BY id ROWS 1 PRECEDING EXCLUDE CURRENT ROW) FROM emp;
SELECT 1;

-- case: a sample
-- expect: unknown saying TABLESAMPLE
SELECT id FROM emp TABLESAMPLE SYSTEM (10);
SELECT id FROM emp;

-- case: a collation
-- expect: unknown saying collation
SELECT name COLLATE "de-x-icu" < 'b' FROM emp;
SELECT name < 'b' FROM emp;

-- case: a date that depends on the day
-- expect: unknown saying 'today'
SELECT id FROM emp WHERE hired < 'today';
SELECT 1;

-- case: a statement that is no query
-- expect: unknown saying only queries can be compared
DELETE FROM emp;
SELECT 1;
