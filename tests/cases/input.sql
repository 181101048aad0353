-- Which text an error is blamed on.

-- schema
CREATE TABLE emp (id int PRIMARY KEY, salary int);

-- case: a fault in the first query
-- expect: error saying (first query, line 1, column 8)
SELECT salry FROM emp;
SELECT salary FROM emp;

-- case: a fault in the second query
-- expect: error saying (second query, line 2, column 6)
SELECT salary FROM emp;
SELECT salary
FROM staff;
