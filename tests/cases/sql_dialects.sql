-- Spellings from other systems, and the calcite dialect.

-- schema
CREATE TABLE dept (dept int PRIMARY KEY, title text, floor int);
CREATE TABLE emp (id int PRIMARY KEY, name varchar(20), dept int, salary int, hired date);

-- case: MySQL's functions and operators
-- expect: equivalent
SELECT IFNULL(`salary`, 0), IF(id > 1, 1, 2), YEAR(hired), dept <=> id FROM `Emp`;
SELECT COALESCE(salary, 0), CASE WHEN id > 1 THEN 1 ELSE 2 END, EXTRACT(year FROM hired),
  dept IS NOT DISTINCT FROM id FROM emp;

-- case: MySQL's date arithmetic
-- expect: equivalent
SELECT DATE_SUB(hired, INTERVAL 2 DAY), DATEDIFF(hired, '2020-01-01') FROM emp;
SELECT hired - interval '2 days', hired - date '2020-01-01' FROM emp;

-- case: LIMIT with a comma gives the offset first
-- expect: equivalent
SELECT id FROM emp ORDER BY id LIMIT 2, 3;
SELECT id FROM emp ORDER BY id OFFSET 2 ROWS FETCH FIRST 3 ROWS ONLY;

-- case: an anti join keeps the left columns
-- expect: equivalent
SELECT * FROM dept d LEFT ANTI JOIN emp e ON e.dept = d.dept;
SELECT * FROM dept d WHERE NOT EXISTS (SELECT 1 FROM emp e WHERE e.dept = d.dept);

-- case: a derived table needs no alias
-- expect: equivalent
SELECT id FROM (SELECT id FROM emp);
SELECT id FROM emp;

-- case: in Calcite a number in GROUP BY is a constant
-- dialect: calcite
-- expect: different
SELECT count(*) FROM emp GROUP BY 1;
SELECT count(*) FROM emp;

-- case: in Calcite the average of integers is whole
-- dialect: calcite
-- expect: different
SELECT AVG(salary) FROM emp;
SELECT AVG(salary * 1.0) FROM emp;

-- case: Calcite names unnamed and repeated columns
-- dialect: calcite
-- expect: equivalent
SELECT EXPR$0, dept0, $f3 FROM (SELECT id + 1, e.dept, d.dept, floor AS $f3 FROM emp e, dept d) t;
SELECT id + 1, d.dept, floor FROM emp e, dept d;

-- case: Calcite's empty VALUES has any columns
-- dialect: calcite
-- expect: equivalent
SELECT t.id FROM (VALUES) AS t;
SELECT id FROM emp WHERE false;

-- case: Calcite counts the rows in which no argument is NULL
-- dialect: calcite
-- expect: different
SELECT COUNT(dept, salary) FROM emp;
SELECT COUNT(dept) FROM emp;
