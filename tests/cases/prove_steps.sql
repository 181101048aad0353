-- The ways of comparing two normal forms: for each, a pair that it proves and then a near miss.

-- schema
CREATE TABLE dept (id int PRIMARY KEY, name text NOT NULL, city text);
CREATE TABLE emp (
  id int PRIMARY KEY,
  dept int REFERENCES dept,
  boss int,
  badge int UNIQUE,
  name text,
  pay int,
  age int NOT NULL CHECK (age >= 16),
  bonus int CHECK (bonus > 0),
  rate numeric,
  score double precision,
  hired date
);
CREATE TABLE r (a int, b int, c int);
CREATE TABLE s (a int, b int, c int);

-- case: conditions that agree keep the same rows
-- expect: equivalent by veri-table, veri-spj, full-equivalence
SELECT a FROM r WHERE b + 5 > 15;
SELECT a FROM r WHERE NOT b <= 10;

-- case: a negation does not keep NULL
-- expect: different
SELECT a FROM r WHERE b > 10 OR NOT b > 10;
SELECT a FROM r;

-- case: the first pairing of a self-join is not the only one
-- expect: equivalent by veri-spj
SELECT x.a FROM r x, r y WHERE x.b = y.b AND x.c < y.c;
SELECT y.a FROM r x, r y WHERE x.b = y.b AND y.c < x.c;

-- case: equal counts are not equal rows
-- expect: different
SELECT x.a FROM r x, r y WHERE x.b = y.b AND x.c < y.c;
SELECT y.a FROM r x, r y WHERE x.b = y.b AND x.c < y.c;

-- case: a grouping column that the others determine splits no group
-- expect: equivalent by veri-agg
SELECT dept, SUM(pay) FROM emp JOIN dept ON emp.dept = dept.id GROUP BY dept;
SELECT dept, SUM(pay) FROM emp JOIN dept ON emp.dept = dept.id GROUP BY dept, city;

-- case: grouping by a constant is not the absence of GROUP BY
-- expect: different
SELECT COUNT(*) FROM r WHERE a = 1 GROUP BY a;
SELECT COUNT(*) FROM r WHERE a = 1;

-- case: an impossible filter under an aggregate proves nothing
-- expect: different
SELECT COUNT(*), 1 FROM r WHERE a > 1 AND a < 1;
SELECT COUNT(*), 2 FROM r WHERE a > 1 AND a < 1;

-- case: many outer joins pair off without being expanded
-- expect: equivalent by veri-outer-join
SELECT s1.b, s2.b, s3.b, s4.b, s5.b FROM r LEFT JOIN s s1 ON s1.a = r.a + 1 LEFT JOIN s s2 ON s2.a = r.a + 2
  LEFT JOIN s s3 ON s3.a = r.a + 3 LEFT JOIN s s4 ON s4.a = r.a + 4 LEFT JOIN s s5 ON s5.a = r.a + 5;
SELECT s1.b, s2.b, s3.b, s4.b, s5.b FROM r LEFT JOIN s s5 ON s5.a - 5 = r.a LEFT JOIN s s4 ON s4.a - 4 = r.a
  LEFT JOIN s s3 ON s3.a - 3 = r.a LEFT JOIN s s2 ON s2.a - 2 = r.a LEFT JOIN s s1 ON s1.a - 1 = r.a;

-- case: one inner join among many outer ones
-- expect: different
SELECT s1.b, s2.b, s3.b, s4.b, s5.b FROM r LEFT JOIN s s1 ON s1.a = r.a + 1 LEFT JOIN s s2 ON s2.a = r.a + 2
  LEFT JOIN s s3 ON s3.a = r.a + 3 LEFT JOIN s s4 ON s4.a = r.a + 4 LEFT JOIN s s5 ON s5.a = r.a + 5;
SELECT s1.b, s2.b, s3.b, s4.b, s5.b FROM r LEFT JOIN s s5 ON s5.a - 5 = r.a LEFT JOIN s s4 ON s4.a - 4 = r.a
  LEFT JOIN s s3 ON s3.a - 3 = r.a LEFT JOIN s s2 ON s2.a - 2 = r.a JOIN s s1 ON s1.a - 1 = r.a;

-- case: a join with DISTINCT is IN
-- expect: equivalent by containment
SELECT DISTINCT dept.name FROM dept JOIN emp ON emp.dept = dept.id;
SELECT DISTINCT name FROM dept WHERE id IN (SELECT dept FROM emp);

-- case: a join without DISTINCT fans out
-- expect: different
SELECT dept.id, dept.name FROM dept JOIN emp ON emp.dept = dept.id;
SELECT id, name FROM dept WHERE id IN (SELECT dept FROM emp);

-- case: as sets, fan-out does not count
-- semantics: set
-- expect: equivalent by containment
SELECT dept.id, dept.name FROM dept JOIN emp ON emp.dept = dept.id;
SELECT id, name FROM dept WHERE id IN (SELECT dept FROM emp);

-- case: as sets, a missing row does
-- semantics: set
-- expect: different
SELECT dept.id FROM dept JOIN emp ON emp.dept = dept.id;
SELECT id FROM dept;

-- case: OR of exclusive conditions is UNION ALL
-- expect: equivalent by count-rows
SELECT a FROM r WHERE b = 1 OR b = 2;
SELECT a FROM r WHERE b = 1 UNION ALL SELECT a FROM r WHERE b = 2;

-- case: OR of overlapping conditions is not
-- expect: different
SELECT a FROM r WHERE b = 1 OR c = 2;
SELECT a FROM r WHERE b = 1 UNION ALL SELECT a FROM r WHERE c = 2;

-- case: the same recursion on equal parts
-- expect: equivalent by same-inputs, same-operator
WITH RECURSIVE below (id) AS (SELECT id FROM emp WHERE boss IS NULL UNION SELECT emp.id FROM emp JOIN below ON boss = below.id)
SELECT id FROM below;
WITH RECURSIVE team (id) AS (SELECT id FROM emp WHERE NOT boss IS NOT NULL UNION SELECT emp.id FROM team, emp WHERE team.id = boss)
SELECT id FROM team;

-- case: a recursion in the other direction
-- expect: different
WITH RECURSIVE below (id) AS (SELECT id FROM emp WHERE boss IS NULL UNION SELECT emp.id FROM emp JOIN below ON boss = below.id)
SELECT id FROM below;
WITH RECURSIVE team (id) AS (SELECT id FROM emp WHERE boss IS NULL UNION SELECT boss FROM team, emp WHERE team.id = emp.id)
SELECT id FROM team;

-- case: the same order on equal rows
-- semantics: ordered
-- expect: equivalent by same-limit
SELECT name FROM emp WHERE age > 20 ORDER BY pay DESC;
SELECT name FROM emp WHERE age >= 21 ORDER BY pay DESC NULLS FIRST;

-- case: NULLs at the other end
-- semantics: ordered
-- expect: different
SELECT pay FROM emp ORDER BY pay DESC;
SELECT pay FROM emp ORDER BY pay DESC NULLS LAST;

-- case: a volatile function equals nothing
-- expect: unknown
SELECT a FROM r WHERE random() < 0.5;
SELECT a FROM r WHERE random() < 0.5;

-- case: other sort keys, the same order
-- semantics: ordered
-- expect: equivalent by same-order
SELECT id, pay FROM emp ORDER BY pay, id;
SELECT id, pay FROM emp ORDER BY pay IS NULL, COALESCE(pay, 0), id;

-- case: negating a key leaves its NULLs where they were
-- semantics: ordered
-- expect: different
SELECT id, pay FROM emp ORDER BY pay DESC, id;
SELECT id, pay FROM emp ORDER BY -pay, id;

-- case: the first row does not depend on duplicates
-- expect: equivalent by same-limit, containment
SELECT a FROM r GROUP BY a ORDER BY COUNT(*) DESC LIMIT 1;
SELECT a FROM (SELECT a, COUNT(*) OVER (PARTITION BY a) n FROM r) t ORDER BY n DESC LIMIT 1;

-- case: the first two rows do
-- expect: different
SELECT a FROM r GROUP BY a ORDER BY COUNT(*) DESC LIMIT 2;
SELECT a FROM (SELECT a, COUNT(*) OVER (PARTITION BY a) n FROM r) t ORDER BY n DESC LIMIT 2;

-- case: two ratios that differ only where one divides by zero
-- expect: equivalent by equal-unless-error
SELECT 100 * COUNT(CASE WHEN a = b THEN 1 END) / COUNT(*) FROM r;
SELECT 100 * SUM(CASE WHEN a = b THEN 1 ELSE 0 END) / COUNT(*) FROM r;

-- case: a division in a branch that is not taken raises nothing
-- expect: different
SELECT CASE WHEN b <> 0 THEN a / b ELSE 0 END FROM r;
SELECT a / NULLIF(b, 0) FROM r;

-- case: dividing NULL by zero raises nothing
-- expect: different
SELECT a / b FROM r WHERE b = 0;
SELECT 0 FROM r WHERE b = 0;

-- case: one long query, written twice
-- expect: equivalent by same-query
SELECT r.a + 2 FROM r, generate_series(1, 1000) g (n) WHERE r.b = n;
SELECT x.a + (1 + 1) FROM r x, generate_series(1, 1000) y (k) WHERE x.b = k;

-- case: two copies of a LIMIT need not pick the same row
-- expect: unknown
(SELECT a FROM r LIMIT 1) EXCEPT (SELECT a FROM r LIMIT 1);
SELECT a FROM r WHERE FALSE;

-- case: one LIMIT that is read twice is not two
-- expect: unknown
WITH x AS (SELECT a FROM r LIMIT 1) SELECT * FROM x, x y;
SELECT * FROM (SELECT a FROM r LIMIT 1) x, (SELECT a FROM r LIMIT 1) y;

-- case: breaking a tie takes away possible results
-- expect: unknown
SELECT b FROM r ORDER BY a LIMIT 1;
SELECT b FROM r ORDER BY a, b LIMIT 1;

-- case: an unknown function need not return an integer
-- expect: unknown
SELECT a FROM r WHERE f(a) > 1;
SELECT a FROM r WHERE f(a) >= 2;

-- case: an unknown function may see how a number is written
-- expect: unknown
SELECT f(rate) FROM emp WHERE rate = 1;
SELECT f(1.0) FROM emp WHERE rate = 1;

-- case: aggregates of different types that are both always NULL
-- expect: equivalent
SELECT b FROM r WHERE b IS NULL GROUP BY b HAVING MIN(b) = -1;
SELECT b FROM r WHERE b IS NULL GROUP BY b HAVING BOOL_AND(b = -1);

-- case: several aggregates pushed through an outer join
-- expect: equivalent by containment, merge-totals
SELECT r.c, SUM(s.c), COUNT(*), MAX(r.b) FROM r LEFT JOIN s ON r.a = s.a GROUP BY r.c;
SELECT x.c, SUM(y.t * x.n), SUM(x.n * COALESCE(y.n, 1)), MAX(x.m)
FROM (SELECT a, c, COUNT(*) n, MAX(b) m FROM r GROUP BY a, c) x
LEFT JOIN (SELECT a, SUM(c) t, COUNT(*) n FROM s GROUP BY a) y ON x.a = y.a GROUP BY x.c;

-- case: without a key, columns that each occur in the other result need not occur together
-- semantics: set
-- expect: different
SELECT (SELECT MAX(a) FROM s WHERE s.b = x.b), (SELECT MAX(c) FROM s WHERE s.b = x.b) FROM r x;
SELECT (SELECT MAX(a) FROM s WHERE s.b = x.b), (SELECT MAX(c) FROM s WHERE s.b = y.b) FROM r x, r y;
