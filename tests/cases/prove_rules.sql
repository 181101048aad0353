-- The rules of union normal form: for each, a pair that it proves and then a near miss.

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

-- case: a derived table merges into its reader
-- expect: equivalent by merge-spj
SELECT x FROM (SELECT a + 1 AS x, b FROM r WHERE c > 0) t WHERE b > 0;
SELECT a + 1 FROM r WHERE b > 0 AND c > 0;

-- case: an expression is not computed on the padding of an outer join
-- expect: different
SELECT t.x FROM r LEFT JOIN (SELECT a, COALESCE(b, 0) AS x FROM s) t ON t.a = r.a;
SELECT COALESCE(s.b, 0) FROM r LEFT JOIN s ON s.a = r.a;

-- case: a filter distributes over UNION ALL
-- expect: equivalent by merge-union, veri-union
SELECT a FROM (SELECT a, b FROM r UNION ALL SELECT a, b FROM s) t WHERE b > 1;
SELECT a FROM s WHERE b > 1 UNION ALL SELECT a FROM r WHERE b > 1;

-- case: a projection does not distribute over UNION
-- expect: different
SELECT a FROM (SELECT a, b FROM r UNION SELECT a, b FROM s) t;
SELECT a FROM r UNION SELECT a FROM s;

-- case: a part that is never true is dropped
-- expect: equivalent by empty-table
SELECT a FROM r UNION ALL SELECT a FROM s WHERE 1 = 0;
SELECT a FROM r;

-- case: an aggregate of an empty part is not empty
-- expect: different
SELECT a FROM r UNION ALL SELECT MAX(a) FROM s WHERE 1 = 0;
SELECT a FROM r;

-- case: a filter that rejects NULL makes an outer join inner
-- expect: equivalent by outer-to-inner
SELECT r.a FROM r LEFT JOIN s ON s.a = r.a WHERE s.b > 1;
SELECT r.a FROM r JOIN s ON s.a = r.a WHERE s.b > 1;

-- case: IS DISTINCT FROM keeps the padded rows
-- expect: different
SELECT r.a FROM r LEFT JOIN s ON s.a = r.a WHERE s.b IS DISTINCT FROM 1;
SELECT r.a FROM r JOIN s ON s.a = r.a WHERE s.b IS DISTINCT FROM 1;

-- case: an unread outer join on a key is dropped
-- expect: equivalent by drop-outer-join
SELECT r.a FROM r LEFT JOIN dept ON dept.id = r.b;
SELECT a FROM r;

-- case: an unread outer join without a key repeats rows
-- expect: different
SELECT r.a FROM r LEFT JOIN s ON s.a = r.b;
SELECT a FROM r;

-- case: an outer join is the inner join and the rows without a partner
-- expect: equivalent by expand-outer-join
SELECT r.a, s.b FROM r LEFT JOIN s ON s.a = r.a;
SELECT r.a, s.b FROM r JOIN s ON s.a = r.a
UNION ALL SELECT a, NULL FROM r WHERE NOT EXISTS (SELECT 1 FROM s WHERE s.a = r.a);

-- case: a condition cannot move from ON to WHERE
-- expect: different
SELECT r.a, s.b FROM r LEFT JOIN s ON s.a = r.a AND r.b > 1;
SELECT r.a, s.b FROM r LEFT JOIN s ON s.a = r.a WHERE r.b > 1;

-- case: many outer joins on keys are look-ups
-- expect: equivalent by outer-join-as-lookup
SELECT d1.name, d2.name, d3.name, d4.name, d5.name FROM r LEFT JOIN dept d1 ON d1.id = a LEFT JOIN dept d2 ON d2.id = b
  LEFT JOIN dept d3 ON d3.id = c LEFT JOIN dept d4 ON d4.id = a + 1 LEFT JOIN dept d5 ON d5.id = b + 1;
SELECT (SELECT name FROM dept WHERE id = a), (SELECT name FROM dept WHERE id = b), (SELECT name FROM dept WHERE id = c),
  (SELECT name FROM dept WHERE id = a + 1), (SELECT name FROM dept WHERE id = b + 1) FROM r;

-- case: an outer join without a key is no look-up
-- expect: different
SELECT s.b FROM r LEFT JOIN s ON s.a = r.a;
SELECT (SELECT MAX(s.b) FROM s WHERE s.a = r.a) FROM r;

-- case: DISTINCT under IN is idle
-- expect: equivalent by drop-distinct
SELECT a FROM r WHERE b IN (SELECT DISTINCT b FROM s);
SELECT a FROM r WHERE b IN (SELECT b FROM s);

-- case: DISTINCT under COUNT is not
-- expect: different
SELECT COUNT(*) FROM (SELECT DISTINCT b FROM s) t;
SELECT COUNT(*) FROM s;

-- case: grouping on a key is a projection
-- expect: equivalent by ungroup-on-key
SELECT id, SUM(pay), COUNT(pay) FROM emp GROUP BY id;
SELECT id, pay, CASE WHEN pay IS NULL THEN 0 ELSE 1 END FROM emp;

-- case: a nullable unique column is no key
-- expect: different
SELECT badge, SUM(pay) FROM emp GROUP BY badge;
SELECT badge, pay FROM emp;

-- case: a self-join on a key is one copy
-- expect: equivalent by self-join-on-key
SELECT x.name, y.pay FROM emp x JOIN emp y ON x.id = y.id;
SELECT name, pay FROM emp;

-- case: a self-join on a nullable unique column drops its NULLs
-- expect: different
SELECT x.name, y.pay FROM emp x JOIN emp y ON x.badge = y.badge;
SELECT name, pay FROM emp;

-- case: an aggregate of nothing is one row
-- expect: equivalent by aggregate-of-nothing
SELECT COUNT(*), MAX(a) FROM r WHERE FALSE;
SELECT 0, CAST(NULL AS int);

-- case: groups of nothing are no rows
-- expect: different
SELECT COUNT(*), MAX(a) FROM r WHERE FALSE GROUP BY b;
SELECT 0, CAST(NULL AS int);

-- case: HAVING on a grouping column is WHERE
-- expect: equivalent by push-predicate, veri-agg
SELECT a, COUNT(*) FROM r GROUP BY a HAVING a > 1;
SELECT a, COUNT(*) FROM r WHERE a > 1 GROUP BY a;

-- case: no predicate moves into an aggregate without GROUP BY
-- expect: different
SELECT COUNT(*) FROM r HAVING 1 = 0;
SELECT COUNT(*) FROM r WHERE 1 = 0;

-- case: a sum of counts is a count
-- expect: equivalent by merge-aggregates
SELECT a, SUM(n) FROM (SELECT a, COUNT(*) AS n FROM r GROUP BY a, b) t GROUP BY a;
SELECT a, COUNT(*) FROM r GROUP BY a;

-- case: a sum of no counts is NULL
-- expect: different
SELECT SUM(n) FROM (SELECT COUNT(*) AS n FROM r GROUP BY a) t;
SELECT COUNT(*) FROM r;

-- case: a count of counts is no count
-- expect: different
SELECT a, COUNT(n) FROM (SELECT a, COUNT(*) AS n FROM r GROUP BY a, b) t GROUP BY a;
SELECT a, COUNT(*) FROM r GROUP BY a;

-- case: GROUP BY is a correlated sub-query
-- expect: equivalent by unfold-aggregate
SELECT a, MAX(b) FROM r GROUP BY a;
SELECT DISTINCT a, (SELECT MAX(b) FROM r t WHERE t.a IS NOT DISTINCT FROM r.a) FROM r;

-- case: with a plain equality the NULL group loses its rows
-- expect: different
SELECT a, MAX(b) FROM r GROUP BY a;
SELECT DISTINCT a, (SELECT MAX(b) FROM r t WHERE t.a = r.a) FROM r;

-- case: a LIMIT of what has one row is idle
-- expect: equivalent by idle-limit
SELECT name FROM emp WHERE id = 7 LIMIT 1;
SELECT name FROM emp WHERE id = 7;

-- case: an OFFSET is not idle
-- expect: different
SELECT name FROM emp WHERE id = 7 LIMIT 1 OFFSET 1;
SELECT name FROM emp WHERE id = 7;

-- case: a sort key after a key breaks no tie
-- expect: equivalent by simplify-order, same-limit
SELECT name FROM emp ORDER BY id, pay LIMIT 2;
SELECT name FROM emp ORDER BY id LIMIT 2;

-- case: a sort key before a key does
-- expect: different
SELECT name FROM emp ORDER BY pay, id LIMIT 2;
SELECT name FROM emp ORDER BY id LIMIT 2;

-- case: a LIMIT in a total order has one result
-- expect: equivalent by total-order
SELECT id FROM (SELECT id FROM emp ORDER BY id LIMIT 3) x EXCEPT SELECT id FROM (SELECT id FROM emp ORDER BY id LIMIT 3) y;
SELECT id FROM emp WHERE FALSE;

-- case: two LIMITs may break ties differently
-- expect: unknown
SELECT id FROM (SELECT id FROM emp ORDER BY pay LIMIT 3) x EXCEPT SELECT id FROM (SELECT id FROM emp ORDER BY pay LIMIT 3) y;
SELECT id FROM emp WHERE FALSE;

-- case: a LIMIT moves into the parts of a union
-- expect: equivalent by absorb-limits
(SELECT a FROM r ORDER BY a LIMIT 2) UNION ALL (SELECT a FROM s ORDER BY a LIMIT 2) ORDER BY a LIMIT 2;
SELECT a FROM r UNION ALL SELECT a FROM s ORDER BY a LIMIT 2;

-- case: an inner LIMIT must cover the OFFSET too
-- expect: different
(SELECT a FROM r ORDER BY a LIMIT 1) UNION ALL (SELECT a FROM s ORDER BY a LIMIT 1) ORDER BY a LIMIT 1 OFFSET 1;
SELECT a FROM r UNION ALL SELECT a FROM s ORDER BY a LIMIT 1 OFFSET 1;

-- case: the first row in order holds the minimum
-- expect: equivalent by pick-by-position
SELECT age FROM emp ORDER BY age LIMIT 1;
SELECT MIN(age) FROM emp HAVING COUNT(*) > 0;

-- case: the minimum of no rows is a row
-- expect: different
SELECT age FROM emp ORDER BY age LIMIT 1;
SELECT MIN(age) FROM emp;

-- case: LIMIT in a total order is a condition on rank
-- expect: equivalent by limit-as-rank, unfold-window
SELECT name FROM emp ORDER BY id LIMIT 3;
SELECT name FROM (SELECT name, RANK() OVER (ORDER BY id) AS place FROM emp) t WHERE place <= 3;

-- case: rows that tie share a rank
-- expect: different
SELECT age FROM emp ORDER BY age LIMIT 2;
SELECT age FROM (SELECT age, RANK() OVER (ORDER BY age) AS place FROM emp) t WHERE place <= 2;

-- case: rank 1 is the minimum
-- expect: equivalent by unfold-window, extreme
SELECT id FROM (SELECT id, RANK() OVER (PARTITION BY dept ORDER BY age) AS place FROM emp) t WHERE place = 1;
SELECT id FROM emp WHERE age = (SELECT MIN(age) FROM emp x WHERE x.dept IS NOT DISTINCT FROM emp.dept);

-- case: in descending order NULLs rank first
-- expect: different
SELECT id FROM (SELECT id, RANK() OVER (ORDER BY pay DESC) AS place FROM emp) t WHERE place = 1;
SELECT id FROM emp WHERE pay = (SELECT MAX(pay) FROM emp);

-- case: row number 1 holds the minimum
-- expect: equivalent by pick-by-position
SELECT dept, age FROM (SELECT dept, age, ROW_NUMBER() OVER (PARTITION BY dept ORDER BY age) AS n FROM emp) t WHERE n = 1;
SELECT dept, MIN(age) FROM emp GROUP BY dept;

-- case: row number 1 keeps one of the rows that tie
-- expect: different
SELECT dept, age FROM (SELECT dept, age, ROW_NUMBER() OVER (PARTITION BY dept ORDER BY age) AS n FROM emp) t WHERE n = 1;
SELECT dept, age FROM (SELECT dept, age, RANK() OVER (PARTITION BY dept ORDER BY age) AS n FROM emp) t WHERE n = 1;

-- case: EXCEPT ALL from a key is EXCEPT
-- expect: equivalent by counts-as-membership
SELECT id FROM emp EXCEPT ALL SELECT a FROM r;
SELECT id FROM emp EXCEPT SELECT a FROM r;

-- case: EXCEPT ALL removes one copy at a time
-- expect: different
SELECT age FROM emp EXCEPT ALL SELECT a FROM r;
SELECT age FROM emp WHERE NOT EXISTS (SELECT 1 FROM r WHERE a = age);

-- case: INTERSECT ALL commutes
-- expect: equivalent by count-multiplicities
SELECT a FROM r INTERSECT ALL SELECT a FROM s;
SELECT a FROM s INTERSECT ALL SELECT a FROM r;

-- case: INTERSECT ALL keeps duplicates
-- expect: different
SELECT a FROM r INTERSECT ALL SELECT a FROM s;
SELECT a FROM s INTERSECT SELECT a FROM r;

-- case: a column that equals a constant is that constant
-- expect: equivalent by substitute-equals
SELECT REPEAT('ab', pay) FROM emp WHERE pay = 2;
SELECT 'abab' FROM emp WHERE pay = 2;

-- case: a numeric that equals 2 may be written 2.0
-- expect: different
SELECT CAST(rate AS text) FROM emp WHERE rate = 2;
SELECT '2' FROM emp WHERE rate = 2;

-- case: EXISTS splits over a union
-- expect: equivalent by split-exists
SELECT id FROM emp WHERE EXISTS (SELECT 1 FROM r WHERE a = id UNION ALL SELECT 1 FROM s WHERE pay > 1);
SELECT id FROM emp WHERE id IN (SELECT a FROM r) OR pay > 1 AND EXISTS (SELECT 1 FROM s);

-- case: the table of an EXISTS may be empty
-- expect: different
SELECT id FROM emp WHERE EXISTS (SELECT 1 FROM s WHERE pay > 1);
SELECT id FROM emp WHERE pay > 1;

-- case: a sub-query without a table is its expression
-- expect: equivalent by subquery-of-one-row
SELECT (SELECT a WHERE b > 1) FROM r;
SELECT CASE WHEN b > 1 THEN a END FROM r;

-- case: a scalar sub-query without a row is NULL, not absent
-- expect: different
SELECT (SELECT a WHERE b > 1) FROM r;
SELECT a FROM r WHERE b > 1;

-- case: a sum splits over its terms
-- expect: equivalent by split-total
SELECT SUM(2 * age + id) FROM emp;
SELECT 2 * SUM(age) + SUM(id) FROM emp;

-- case: a sum of terms skips a row where either is NULL
-- expect: different
SELECT SUM(a + b) FROM r;
SELECT SUM(a) + SUM(b) FROM r;

-- case: a product of totals is a total over the product
-- expect: equivalent by merge-totals
SELECT SUM(r.a) FROM r, s;
SELECT x.total * NULLIF(y.n, 0) FROM (SELECT SUM(a) AS total FROM r) x, (SELECT COUNT(*) AS n FROM s) y;

-- case: a sum times a count of 0 is not NULL
-- expect: different
SELECT SUM(r.a) FROM r, s;
SELECT x.total * y.n FROM (SELECT SUM(a) AS total FROM r) x, (SELECT COUNT(*) AS n FROM s) y;

-- case: a join along a foreign key is idle
-- expect: equivalent by join-on-foreign-key
SELECT emp.name, dept.id FROM dept JOIN emp ON dept.id = emp.dept;
SELECT name, dept FROM emp WHERE dept IS NOT NULL;

-- case: a join against a foreign key repeats the parent
-- expect: different
SELECT dept.name FROM dept JOIN emp ON dept.id = emp.dept;
SELECT name FROM dept;

-- case: a join along a nullable foreign key drops the NULLs
-- expect: different
SELECT emp.name FROM emp JOIN dept ON dept.id = emp.dept;
SELECT name FROM emp;

-- case: the parent of a foreign key exists
-- expect: equivalent by parent-exists
SELECT COUNT(*) FROM emp WHERE NOT EXISTS (SELECT 1 FROM dept WHERE dept.id = emp.dept);
SELECT COUNT(*) - COUNT(dept) FROM emp;

-- case: the parent need not pass a further condition
-- expect: different
SELECT id FROM emp WHERE NOT EXISTS (SELECT 1 FROM dept WHERE dept.id = emp.dept AND city IS NOT NULL);
SELECT id FROM emp WHERE dept IS NULL;

-- case: grouping by a key makes a group for each row
-- expect: equivalent by group-per-row
SELECT dept.id, dept.name, COUNT(emp.id) FROM dept LEFT JOIN emp ON emp.dept = dept.id GROUP BY dept.id;
SELECT id, name, (SELECT COUNT(*) FROM emp WHERE emp.dept = dept.id) FROM dept;

-- case: grouping by a name puts namesakes together
-- expect: different
SELECT dept.name, COUNT(emp.id) FROM dept LEFT JOIN emp ON emp.dept = dept.id GROUP BY dept.name;
SELECT name, (SELECT COUNT(*) FROM emp WHERE emp.dept = dept.id) FROM dept;

-- case: a group's key may come from either of two copies of a table
-- expect: different
SELECT k, COUNT(*) FROM (SELECT id k FROM emp UNION ALL SELECT b.id FROM emp a JOIN emp b ON a.boss = b.id) t GROUP BY k;
SELECT id, 1 + (SELECT COUNT(*) FROM emp b WHERE a.boss = b.id) FROM emp a;

-- case: unrelated tables in EXISTS are asked about apart
-- expect: equivalent by split-exists
SELECT id FROM emp WHERE EXISTS (SELECT 1 FROM r, s WHERE r.a = emp.pay AND s.a = emp.age);
SELECT id FROM emp WHERE pay IN (SELECT a FROM r) AND age IN (SELECT a FROM s);

-- case: joined tables in EXISTS are not
-- expect: different
SELECT id FROM emp WHERE EXISTS (SELECT 1 FROM r, s WHERE r.a = emp.pay AND s.a = emp.age AND r.b = s.b);
SELECT id FROM emp WHERE pay IN (SELECT a FROM r) AND age IN (SELECT a FROM s);

-- case: parts with different tags share no row
-- expect: equivalent by ungroup-on-key
SELECT id, 'emp' FROM emp UNION SELECT id, 'dept' FROM dept;
SELECT id, 'emp' FROM emp UNION ALL SELECT id, 'dept' FROM dept;

-- case: tags that are equal numbers do not keep parts apart
-- expect: different
SELECT id, 1 FROM emp UNION SELECT id, 1.0 FROM dept;
SELECT id, 1 FROM emp UNION ALL SELECT id, 1.0 FROM dept;

-- case: a limit of a limit is one limit
-- expect: equivalent by absorb-limits
SELECT b FROM (SELECT * FROM r ORDER BY a LIMIT 7 OFFSET 1) t ORDER BY a OFFSET 2;
SELECT b FROM r ORDER BY a LIMIT 5 OFFSET 3;

-- case: an outer offset takes from the inner count
-- expect: different
SELECT id FROM (SELECT * FROM emp ORDER BY id LIMIT 2) t ORDER BY id OFFSET 1;
SELECT id FROM emp ORDER BY id LIMIT 2 OFFSET 1;

-- case: a limit may be repeated under a left join
-- expect: equivalent by absorb-limits
SELECT t.b, s.c FROM (SELECT * FROM r ORDER BY a LIMIT 3) t LEFT JOIN s ON s.b = t.b ORDER BY t.a LIMIT 3;
SELECT r.b, s.c FROM r LEFT JOIN s ON s.b = r.b ORDER BY r.a LIMIT 3;

-- case: a limit may not be repeated under an inner join
-- expect: different
SELECT t.id FROM (SELECT * FROM emp ORDER BY id LIMIT 1) t JOIN s ON s.b = t.pay ORDER BY t.id LIMIT 1;
SELECT emp.id FROM emp JOIN s ON s.b = emp.pay ORDER BY emp.id LIMIT 1;

-- case: a range of row numbers is a page
-- expect: equivalent by number-as-limit
SELECT b FROM (SELECT b, ROW_NUMBER() OVER (ORDER BY a) n FROM r) t WHERE n > 2 AND n <= 7;
SELECT b FROM r ORDER BY a LIMIT 5 OFFSET 2;

-- case: a range of ranks is not
-- expect: different
SELECT a FROM (SELECT a, RANK() OVER (ORDER BY a) n FROM r) t WHERE n <= 1;
SELECT a FROM r ORDER BY a LIMIT 1;

-- case: a second row number means a duplicate
-- expect: equivalent by pick-by-position
SELECT a FROM (SELECT a, ROW_NUMBER() OVER (PARTITION BY a ORDER BY b) n FROM r) t WHERE n = 2;
SELECT a FROM r GROUP BY a HAVING COUNT(*) > 1;

-- case: every later row number is one more row
-- expect: different
SELECT a FROM (SELECT a, ROW_NUMBER() OVER (PARTITION BY a ORDER BY b) n FROM r) t WHERE n >= 2;
SELECT a FROM r GROUP BY a HAVING COUNT(*) > 1;

-- case: a row after an offset exists if there are enough
-- expect: equivalent by at-least-once
SELECT EXISTS (SELECT * FROM r OFFSET 2);
SELECT COUNT(*) > 2 FROM r;

-- case: exactly as many rows as the offset are not enough
-- expect: different
SELECT EXISTS (SELECT * FROM r OFFSET 2);
SELECT COUNT(*) >= 2 FROM r;

-- case: a frame of days is a join on dates
-- expect: equivalent by unfold-window
SELECT id, SUM(age) OVER (ORDER BY hired RANGE BETWEEN INTERVAL '6 days' PRECEDING AND CURRENT ROW)
FROM emp WHERE hired IS NOT NULL;
SELECT id, (SELECT SUM(age) FROM emp b WHERE b.hired BETWEEN a.hired - 6 AND a.hired) FROM emp a WHERE hired IS NOT NULL;

-- case: rows with no date are each other's frame
-- expect: different
SELECT id, SUM(age) OVER (ORDER BY hired RANGE BETWEEN INTERVAL '6 days' PRECEDING AND CURRENT ROW) FROM emp;
SELECT id, (SELECT SUM(age) FROM emp b WHERE b.hired BETWEEN a.hired - 6 AND a.hired) FROM emp a;

-- case: a frame that ends one row back holds the earlier rows
-- expect: equivalent by unfold-window
SELECT id, SUM(age) OVER (ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) FROM emp;
SELECT id, (SELECT SUM(age) FROM emp b WHERE b.id < a.id) FROM emp a;

-- case: a frame counts rows, not values
-- expect: different
SELECT id, SUM(age) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND CURRENT ROW) FROM emp;
SELECT id, (SELECT SUM(age) FROM emp b WHERE b.id BETWEEN a.id - 1 AND a.id) FROM emp a;

-- case: four ways to ask how a name starts
-- expect: equivalent by respell-text
SELECT SUBSTRING(name, 1, 2) = 'ab', POSITION('c' IN name) = 1 FROM emp;
SELECT name LIKE 'ab%', LEFT(name, 1) = 'c' FROM emp;

-- case: a longer start that equals a short text is the whole text
-- expect: different
SELECT SUBSTRING(name, 1, 3) = 'ab' FROM emp;
SELECT name LIKE 'ab%' FROM emp;

-- case: a pattern of wildcards asks for a length
-- expect: equivalent by respell-text
SELECT name LIKE '___', name LIKE '_%' FROM emp;
SELECT LENGTH(name) = 3, name <> '' FROM emp;

-- case: with a percent sign it asks for a least length
-- expect: different
SELECT name LIKE '__%' FROM emp;
SELECT LENGTH(name) = 2 FROM emp;

-- case: an integer has one text
-- expect: equivalent by respell-text
SELECT CAST(pay AS text) = '5', CAST(pay AS text) = CAST(id AS text), CAST(id AS text) = '05' FROM emp;
SELECT pay = 5, pay = id, FALSE FROM emp;

-- case: a text that is cut belongs to several integers
-- expect: different
SELECT CAST(pay AS varchar(1)) = '5' FROM emp;
SELECT pay = 5 FROM emp;

-- case: ways to take the rest of a name, and to search it
-- expect: equivalent by respell-text
SELECT SUBSTRING(name, 2, LENGTH(name)), RIGHT(name, LENGTH(name) - 1), name LIKE '%ab%' FROM emp;
SELECT RIGHT(name, -1), SUBSTRING(name, 2), STRPOS(name, 'ab') <> 0 FROM emp;

-- case: a count that is two short loses the last letter
-- expect: different
SELECT SUBSTRING(name, 2, LENGTH(name) - 2) FROM emp;
SELECT SUBSTRING(name, 2) FROM emp;

-- case: the branches of a long CASE on one value may come in any order
-- expect: equivalent
SELECT CASE a WHEN 1 THEN 9 WHEN 2 THEN 8 WHEN 3 THEN 7 WHEN 4 THEN 6 WHEN 5 THEN 5 WHEN 6 THEN 4 WHEN 7 THEN 3
  WHEN 8 THEN 2 WHEN 9 THEN 1 END FROM r;
SELECT CASE a WHEN 9 THEN 1 WHEN 8 THEN 2 WHEN 7 THEN 3 WHEN 6 THEN 4 WHEN 5 THEN 5 WHEN 4 THEN 6 WHEN 3 THEN 7
  WHEN 2 THEN 8 WHEN 1 THEN 9 END FROM r;

-- case: unless two of them test for equal constants
-- expect: different
SELECT CASE a WHEN 1 THEN 9 WHEN 2 THEN 8 WHEN 3 THEN 7 WHEN 4 THEN 6 WHEN 5 THEN 5 WHEN 6 THEN 4 WHEN 7 THEN 3
  WHEN 8 THEN 2 WHEN 1.0 THEN 1 END FROM r;
SELECT CASE a WHEN 1.0 THEN 1 WHEN 8 THEN 2 WHEN 7 THEN 3 WHEN 6 THEN 4 WHEN 5 THEN 5 WHEN 4 THEN 6 WHEN 3 THEN 7
  WHEN 2 THEN 8 WHEN 1 THEN 9 END FROM r;

-- case: a left join that keeps only the padding is NOT EXISTS
-- expect: equivalent by outer-to-anti
SELECT r.a FROM r LEFT JOIN s ON s.a = r.b WHERE s.a IS NULL;
SELECT a FROM r WHERE NOT EXISTS (SELECT 1 FROM s WHERE s.a = r.b);

-- case: a partner may have a NULL of its own
-- expect: different
SELECT r.a FROM r LEFT JOIN s ON s.a = r.b WHERE s.c IS NULL;
SELECT a FROM r WHERE NOT EXISTS (SELECT 1 FROM s WHERE s.a = r.b);

-- case: a join with all of a DISTINCT is IN
-- expect: equivalent by join-as-exists
SELECT r.a FROM (SELECT DISTINCT a FROM s) d JOIN r ON d.a = r.b;
SELECT a FROM r WHERE b IN (SELECT a FROM s);

-- case: a join with part of a DISTINCT may repeat a row
-- expect: different
SELECT r.a FROM (SELECT DISTINCT a, b FROM s) d JOIN r ON d.a = r.b;
SELECT a FROM r WHERE b IN (SELECT a FROM s);

-- case: a condition on the partition may go under a window
-- expect: equivalent by push-predicate, simplify-order
SELECT * FROM (SELECT a, b, ROW_NUMBER() OVER (PARTITION BY a ORDER BY c) FROM r) t WHERE a = 1;
SELECT a, b, ROW_NUMBER() OVER (ORDER BY a, c) FROM r WHERE a = 1;

-- case: a condition on its sort key may not
-- expect: different
SELECT * FROM (SELECT c, ROW_NUMBER() OVER (PARTITION BY a ORDER BY c) FROM r) t WHERE c = 1;
SELECT c, ROW_NUMBER() OVER (PARTITION BY a ORDER BY c) FROM r WHERE c = 1;

-- case: windows may be computed one after the other
-- expect: equivalent by unfold-window, same-inputs
SELECT n, SUM(c) OVER (PARTITION BY a) FROM (SELECT *, ROW_NUMBER() OVER (ORDER BY b) n FROM r) t;
SELECT ROW_NUMBER() OVER (ORDER BY b), SUM(c) OVER (PARTITION BY a) FROM r;

-- case: a look-up may wait until after the LIMIT
-- expect: equivalent by limit-last
SELECT t.b, dept.name FROM (SELECT * FROM r ORDER BY a LIMIT 3) t LEFT JOIN dept ON dept.id = t.c;
SELECT r.b, dept.name FROM r LEFT JOIN dept ON dept.id = r.c ORDER BY r.a LIMIT 3;

-- case: a join that may find several rows may not
-- expect: different
SELECT t.b, s.b FROM (SELECT * FROM r ORDER BY a LIMIT 1) t LEFT JOIN s ON s.a = t.c;
SELECT r.b, s.b FROM r LEFT JOIN s ON s.a = r.c ORDER BY r.a LIMIT 1;

-- case: a standard deviation skips NULLs
-- expect: equivalent by unfold-aggregate
SELECT STDDEV(CASE WHEN b > 0 THEN a END), STDDEV(a) FILTER (WHERE b > 0) FROM r;
SELECT STDDEV(a), STDDEV(a) FROM r WHERE b > 0;

-- case: an array does not
-- expect: unknown
SELECT ARRAY_AGG(CASE WHEN b > 0 THEN a END) FROM r;
SELECT ARRAY_AGG(a) FROM r WHERE b > 0;

-- schema
CREATE TABLE city (id int PRIMARY KEY, name text);
CREATE TABLE tour (
  a int NOT NULL REFERENCES city,
  b int NOT NULL REFERENCES city,
  c int NOT NULL REFERENCES city,
  d int NOT NULL REFERENCES city,
  e int NOT NULL REFERENCES city,
  f int REFERENCES city
);

-- case: left joins along foreign keys are inner joins
-- expect: equivalent by parent-always-joins
SELECT v.name, w.name, x.name, y.name, z.name FROM tour LEFT JOIN city v ON v.id = a LEFT JOIN city w ON w.id = b
  LEFT JOIN city x ON x.id = c LEFT JOIN city y ON y.id = d LEFT JOIN city z ON z.id = e;
SELECT v.name, w.name, x.name, y.name, z.name FROM tour JOIN city v ON v.id = a JOIN city w ON w.id = b
  JOIN city x ON x.id = c JOIN city y ON y.id = d JOIN city z ON z.id = e;

-- case: unless one of the keys is nullable
-- expect: different
SELECT v.name, w.name, x.name, y.name, z.name FROM tour LEFT JOIN city v ON v.id = a LEFT JOIN city w ON w.id = b
  LEFT JOIN city x ON x.id = c LEFT JOIN city y ON y.id = d LEFT JOIN city z ON z.id = f;
SELECT v.name, w.name, x.name, y.name, z.name FROM tour JOIN city v ON v.id = a JOIN city w ON w.id = b
  JOIN city x ON x.id = c JOIN city y ON y.id = d JOIN city z ON z.id = f;
