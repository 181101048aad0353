-- The laws that the solver is given: for each, a pair that it proves and then a near miss.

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

-- case: one EXISTS implies another
-- expect: equivalent by witness, instance
SELECT a FROM r WHERE EXISTS (SELECT 1 FROM s WHERE s.a > r.a + 1) OR EXISTS (SELECT 1 FROM s WHERE s.a > r.a);
SELECT a FROM r WHERE a < ANY (SELECT a FROM s);

-- case: two EXISTS need not share a witness
-- expect: different
SELECT a FROM r WHERE EXISTS (SELECT 1 FROM s WHERE s.a = r.a) AND EXISTS (SELECT 1 FROM s WHERE s.b = r.b);
SELECT a FROM r WHERE EXISTS (SELECT 1 FROM s WHERE s.a = r.a AND s.b = r.b);

-- case: NOT IN over values that are never NULL is NOT EXISTS
-- expect: equivalent
SELECT id FROM dept WHERE id NOT IN (SELECT dept FROM emp WHERE dept IS NOT NULL);
SELECT dept.id FROM dept LEFT JOIN emp ON emp.dept = dept.id WHERE emp.id IS NULL;

-- case: one NULL empties NOT IN
-- expect: different
SELECT id FROM dept WHERE id NOT IN (SELECT dept FROM emp);
SELECT dept.id FROM dept LEFT JOIN emp ON emp.dept = dept.id WHERE emp.id IS NULL;

-- case: a row is the only one with its key
-- expect: equivalent by key
SELECT id FROM emp WHERE id NOT IN (SELECT id FROM emp WHERE age > 30);
SELECT id FROM emp WHERE age <= 30;

-- case: other rows may share what is no key
-- expect: different
SELECT id FROM emp WHERE NOT EXISTS (SELECT 1 FROM emp x WHERE x.badge IS NOT DISTINCT FROM emp.badge AND x.age > 30);
SELECT id FROM emp WHERE age <= 30;

-- case: a CHECK makes a filter idle
-- expect: equivalent by check
SELECT id FROM emp WHERE age > 10;
SELECT id FROM emp;

-- case: a CHECK passes on NULL
-- expect: different
SELECT id FROM emp WHERE bonus > 0;
SELECT id FROM emp;

-- case: a join along a foreign key finds its parent
-- expect: equivalent by foreign-key
SELECT emp.name FROM emp JOIN dept ON dept.id BETWEEN emp.dept AND emp.dept;
SELECT name FROM emp WHERE dept IS NOT NULL;

-- case: a NULL foreign key has no parent
-- expect: different
SELECT emp.name FROM emp JOIN dept ON dept.id = emp.dept;
SELECT name FROM emp;

-- case: a row that LIMIT returns passed the filter below it
-- expect: equivalent by row-origin
SELECT a FROM (SELECT a FROM r WHERE a > 5 ORDER BY b LIMIT 3) t WHERE a > 0;
SELECT a FROM r WHERE a > 5 ORDER BY b LIMIT 3;

-- case: a filter does not move below LIMIT
-- expect: different
SELECT id FROM (SELECT id, age FROM emp ORDER BY id LIMIT 1) t WHERE age > 20;
SELECT id FROM emp WHERE age > 20 ORDER BY id LIMIT 1;

-- case: HAVING MAX is a quantifier
-- expect: equivalent by extreme
SELECT a FROM r GROUP BY a HAVING MAX(b) > 5;
SELECT DISTINCT a FROM r WHERE b > 5;

-- case: ALL is true of no rows, and MAX is NULL
-- expect: different
SELECT a FROM r WHERE a >= ALL (SELECT age FROM emp);
SELECT a FROM r WHERE a >= (SELECT MAX(age) FROM emp);

-- case: a sum of flags is a quantifier
-- expect: equivalent by sign-of-total
SELECT a FROM r GROUP BY a HAVING SUM(CASE WHEN b > 5 THEN 1 ELSE 0 END) > 0;
SELECT DISTINCT a FROM r WHERE b > 5;

-- case: negative amounts can cancel
-- expect: different
SELECT a FROM r GROUP BY a HAVING SUM(b) > 0;
SELECT DISTINCT a FROM r WHERE b > 0;

-- case: a count of two is two different rows
-- expect: equivalent by few-rows
SELECT name FROM emp WHERE name IS NOT NULL GROUP BY name HAVING COUNT(*) > 1;
SELECT DISTINCT x.name FROM emp x JOIN emp y ON x.name = y.name AND x.id <> y.id;

-- case: two different rows are not three
-- expect: different
SELECT name FROM emp WHERE name IS NOT NULL GROUP BY name HAVING COUNT(*) > 2;
SELECT DISTINCT x.name FROM emp x JOIN emp y ON x.name = y.name AND x.id <> y.id;

-- case: a decorrelated count needs its COALESCE
-- expect: equivalent by row-by-row
SELECT id, (SELECT COUNT(*) FROM emp WHERE emp.dept = dept.id) FROM dept;
SELECT dept.id, COUNT(emp.id) FROM dept LEFT JOIN emp ON emp.dept = dept.id GROUP BY dept.id;

-- case: the COUNT bug
-- expect: different
SELECT id, (SELECT COUNT(*) FROM emp WHERE emp.dept = dept.id) FROM dept;
SELECT id, n FROM dept LEFT JOIN (SELECT dept, COUNT(*) AS n FROM emp GROUP BY dept) t ON t.dept = id;

-- case: products multiply out under an unknown function
-- expect: equivalent by distribute
SELECT f(a * (b + c)) FROM r;
SELECT f(c * a + a * b) FROM r;

-- case: a sum does not multiply out over a product
-- expect: different
SELECT a + b * c FROM r;
SELECT (a + b) * (a + c) FROM r;

-- case: exact products commute and regroup
-- expect: equivalent by commute, regroup
SELECT (a * b) * c FROM r;
SELECT (c * b) * a FROM r;

-- case: floating-point sums do not regroup
-- expect: different
SELECT (score + 1e17) + -1e17 FROM emp;
SELECT score + (1e17 + -1e17) FROM emp;

-- case: concatenation does not commute
-- expect: different
SELECT name || city FROM dept;
SELECT city || name FROM dept;

-- case: UPPER twice is UPPER once
-- expect: equivalent by repeat-function
SELECT UPPER(UPPER(name)) FROM dept;
SELECT UPPER(name) FROM dept;

-- case: REVERSE twice is not REVERSE once
-- expect: different
SELECT REVERSE(REVERSE(name)) FROM dept;
SELECT REVERSE(name) FROM dept;

-- case: integer division truncates
-- expect: equivalent
SELECT a FROM r WHERE a / 2 = 0;
SELECT a FROM r WHERE a BETWEEN -1 AND 1;

-- case: a negative remainder is not 1
-- expect: different
SELECT a FROM r WHERE a % 2 = 1;
SELECT a FROM r WHERE a % 2 <> 0;

-- case: a cast to integer rounds
-- expect: equivalent
SELECT id FROM emp WHERE CAST(rate AS int) = 2;
SELECT id FROM emp WHERE rate >= 1.5 AND rate < 2.5;

-- case: a cast to integer does not truncate
-- expect: different
SELECT id FROM emp WHERE CAST(rate AS int) = 2;
SELECT id FROM emp WHERE rate >= 2 AND rate < 3;

-- case: a numeric quotient is rounded
-- expect: different
SELECT rate / 3 * 3 FROM emp;
SELECT rate FROM emp;

-- case: a year and a month are a range of dates
-- expect: equivalent
SELECT id FROM emp WHERE EXTRACT(YEAR FROM hired) = 2024 AND EXTRACT(MONTH FROM hired) = 2;
SELECT id FROM emp WHERE hired BETWEEN '2024-02-01' AND '2024-02-29';

-- case: a leap year has one more day
-- expect: different
SELECT id FROM emp WHERE EXTRACT(YEAR FROM hired) = 2024 AND EXTRACT(MONTH FROM hired) = 2;
SELECT id FROM emp WHERE hired BETWEEN '2024-02-01' AND '2024-02-28';

-- case: a longer prefix implies a shorter one
-- expect: equivalent
SELECT id FROM emp WHERE name LIKE 'ab%' AND name LIKE 'a%';
SELECT id FROM emp WHERE name LIKE 'ab%';

-- case: an underscore is any character
-- expect: different
SELECT id FROM emp WHERE name LIKE 'a_%';
SELECT id FROM emp WHERE name LIKE 'a%';

-- case: counting distinct values from a list asks for each of them
-- expect: equivalent by few-values
SELECT a FROM r WHERE b IN (3, 8) GROUP BY a HAVING COUNT(DISTINCT b) = 2;
SELECT a FROM r WHERE b = 3 INTERSECT SELECT a FROM r WHERE b = 8;

-- case: counting rows does not
-- expect: different
SELECT a FROM r WHERE b IN (3, 8) GROUP BY a HAVING COUNT(*) = 2;
SELECT a FROM r WHERE b = 3 INTERSECT SELECT a FROM r WHERE b = 8;

-- case: division by counting
-- expect: equivalent by one-sided-count
SELECT age FROM emp GROUP BY age HAVING COUNT(DISTINCT dept) = (SELECT COUNT(*) FROM dept);
SELECT DISTINCT age FROM emp e
WHERE NOT EXISTS (SELECT 1 FROM dept WHERE id NOT IN (SELECT dept FROM emp WHERE age = e.age AND dept IS NOT NULL));

-- case: without a foreign key, equal counts may count different things
-- expect: different
SELECT age FROM emp GROUP BY age HAVING COUNT(DISTINCT boss) = (SELECT COUNT(*) FROM dept);
SELECT DISTINCT age FROM emp e
WHERE NOT EXISTS (SELECT 1 FROM dept WHERE id NOT IN (SELECT boss FROM emp WHERE age = e.age AND boss IS NOT NULL));

-- case: totals that differ in just the current row
-- expect: equivalent by row-by-row
SELECT id, DENSE_RANK() OVER (ORDER BY age) FROM emp;
SELECT id, (SELECT COUNT(DISTINCT age) FROM emp b WHERE b.age <= a.age) FROM emp a;

-- case: totals that differ in all the rows that tie with it
-- expect: different
SELECT id, RANK() OVER (ORDER BY age) FROM emp;
SELECT id, (SELECT COUNT(*) FROM emp b WHERE b.age <= a.age) FROM emp a;

-- case: every partition has a first row
-- expect: equivalent by farthest-witness
SELECT DISTINCT dept FROM (SELECT dept, RANK() OVER (PARTITION BY dept ORDER BY age) n FROM emp) t WHERE n = 1;
SELECT DISTINCT dept FROM emp;

-- case: not every partition has a second
-- expect: different
SELECT DISTINCT dept FROM (SELECT dept, RANK() OVER (PARTITION BY dept ORDER BY age) n FROM emp) t WHERE n = 2;
SELECT DISTINCT dept FROM emp;

-- case: a square is large where its root is far from zero
-- expect: equivalent by growing-product
SELECT c FROM r WHERE a * a > 25;
SELECT c FROM r WHERE ABS(a) > 5;

-- case: on either side of zero
-- expect: different
SELECT c FROM r WHERE a * a > 25;
SELECT c FROM r WHERE a > 5;

-- case: a positive divisor moves to the other side
-- expect: equivalent by quotient-and-remainder, growing-product
SELECT c FROM r WHERE b > 0 AND a / b >= 2;
SELECT c FROM r WHERE b > 0 AND a >= 2 * b;

-- case: but not past a strict comparison, since the quotient is cut
-- expect: different
SELECT c FROM r WHERE b > 0 AND a / b > 2;
SELECT c FROM r WHERE b > 0 AND a > 2 * b;

-- case: a remainder is what the quotient leaves
-- expect: equivalent by quotient-and-remainder
SELECT a % b FROM r WHERE b <> 0;
SELECT a - a / b * b FROM r WHERE b <> 0;

-- case: a remainder has the sign of the dividend
-- expect: different
SELECT c FROM r WHERE b > 0 AND a % b >= 0;
SELECT c FROM r WHERE b > 0 AND a IS NOT NULL;

-- case: a square multiplies out
-- expect: equivalent by distribute
SELECT (a - b) * (a - b) FROM r;
SELECT a * a - 2 * a * b + b * b FROM r;

-- case: its mixed term does not vanish
-- expect: different
SELECT (a - b) * (a - b) FROM r;
SELECT a * a + b * b FROM r;

-- case: a product is positive if the signs agree
-- expect: equivalent
SELECT a FROM r WHERE a * b > 0;
SELECT a FROM r WHERE a > 0 AND b > 0 OR a < 0 AND b < 0;

-- case: and not only if both are positive
-- expect: different
SELECT a FROM r WHERE a * b > 0;
SELECT a FROM r WHERE a > 0 AND b > 0;

-- schema
CREATE TABLE item (price numeric(8, 2), weight numeric);

-- case: no price lies between two cents
-- expect: equivalent
SELECT price FROM item WHERE CAST(price AS numeric(12, 4)) > 1;
SELECT price FROM item WHERE price >= 1.01;

-- case: a numeric without a scale may
-- expect: different
SELECT weight FROM item WHERE weight > 1;
SELECT weight FROM item WHERE weight >= 1.01;

-- schema
CREATE TABLE sale (small smallint, cents int, big bigint, state text CHECK (state IN ('Open', 'Paid')), note text);

-- case: a smallint is small
-- expect: equivalent by column-type
SELECT small FROM sale WHERE small < 40000;
SELECT small FROM sale WHERE small IS NOT NULL;

-- case: it may be the largest one
-- expect: different
SELECT small FROM sale WHERE small < 32767;
SELECT small FROM sale WHERE small IS NOT NULL;

-- case: an integer divides by 100.0 without rounding
-- expect: equivalent by column-type
SELECT cents / 100.0, cents * 1.0 / 3 FROM sale;
SELECT cents * 0.01, CAST(cents AS numeric) / 3 FROM sale;

-- case: a very large one does not
-- expect: different
SELECT big / 8.0 FROM sale WHERE big = 9000000000000000001;
SELECT big * 0.125 FROM sale WHERE big = 9000000000000000001;

-- case: a third rounds
-- expect: different
SELECT cents / 3.0 * 3 FROM sale;
SELECT cents FROM sale;

-- case: a function of a text from a list
-- expect: equivalent by evaluate
SELECT cents FROM sale WHERE UPPER(state) = 'PAID';
SELECT cents FROM sale WHERE state <> 'Open';

-- case: a function of any text
-- expect: different
SELECT cents FROM sale WHERE UPPER(note) = 'PAID';
SELECT cents FROM sale WHERE note = 'Paid';

-- case: ways to ask how a text ends, to ignore case, and to find the empty one
-- expect: equivalent by respell-text
SELECT note LIKE '%ab', note ILIKE 'Ab%', note || '', LENGTH(note) = 0 FROM sale;
SELECT RIGHT(note, 2) = 'ab', LOWER(note) LIKE 'ab%', note, note = '' FROM sale;

-- case: an end is not any part
-- expect: different
SELECT note LIKE '%ab%' FROM sale;
SELECT RIGHT(note, 2) = 'ab' FROM sale;

-- schema
CREATE TABLE visit (day date, moment timestamp);

-- case: the fields of a date agree with each other and with ranges
-- expect: equivalent
SELECT EXTRACT(quarter FROM day) = 1, EXTRACT(dow FROM day) IN (0, 6), EXTRACT(hour FROM moment) < 12,
  EXTRACT(year FROM day) = 2024 AND EXTRACT(month FROM day) = 2 AND EXTRACT(day FROM day) >= 28 FROM visit;
SELECT EXTRACT(month FROM day) <= 3, EXTRACT(isodow FROM day) >= 6, CAST(moment AS time) < '12:00',
  day IN ('2024-02-28', '2024-02-29') FROM visit;

-- case: a leap year has one day more
-- expect: different
SELECT EXTRACT(year FROM day) = 2024 AND EXTRACT(month FROM day) = 2 FROM visit;
SELECT day BETWEEN '2024-02-01' AND '2024-02-28' FROM visit;

-- case: a truncated month is a year and a month
-- expect: equivalent
SELECT COUNT(*) FROM visit GROUP BY DATE_TRUNC('month', moment);
SELECT COUNT(*) FROM visit GROUP BY EXTRACT(year FROM moment), EXTRACT(month FROM moment);

-- case: and not just a month
-- expect: different
SELECT COUNT(*) FROM visit GROUP BY DATE_TRUNC('month', moment);
SELECT COUNT(*) FROM visit GROUP BY EXTRACT(month FROM moment);

-- schema
CREATE TABLE account (id int PRIMARY KEY, email text NOT NULL, nick text NOT NULL, closed boolean NOT NULL);
CREATE UNIQUE INDEX ON account (email) WHERE NOT closed;
CREATE UNIQUE INDEX ON account (lower(nick));

-- case: a partial unique index is a key where its predicate holds
-- expect: equivalent by key
SELECT DISTINCT email FROM account WHERE NOT closed;
SELECT email FROM account WHERE NOT closed;

-- case: and only there
-- expect: different
SELECT DISTINCT email FROM account WHERE closed;
SELECT email FROM account WHERE closed;

-- case: a unique index on an expression is a key
-- expect: equivalent by key
SELECT DISTINCT nick FROM account;
SELECT nick FROM account;
