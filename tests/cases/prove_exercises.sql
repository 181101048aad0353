-- Everyday exercises, each solved in two ways that share little but their result.

-- schema
CREATE TABLE emp (id int PRIMARY KEY, salary int NOT NULL);

-- case: the second highest value, by OFFSET
-- expect: equivalent
SELECT MAX(salary) FROM emp WHERE salary < (SELECT MAX(salary) FROM emp);
SELECT (SELECT DISTINCT salary FROM emp ORDER BY salary DESC LIMIT 1 OFFSET 1);

-- case: the second highest value, by DENSE_RANK
-- expect: equivalent
SELECT MAX(salary) FROM emp WHERE salary < (SELECT MAX(salary) FROM emp);
SELECT MAX(CASE WHEN r = 2 THEN salary END) FROM (SELECT salary, DENSE_RANK() OVER (ORDER BY salary DESC) r FROM emp)
  t;

-- schema
CREATE TABLE logs (id int PRIMARY KEY, num int NOT NULL);

-- case: three in a row, by LEAD and LAG
-- expect: equivalent
SELECT DISTINCT a.num FROM logs a, logs b, logs c WHERE a.id = b.id - 1 AND b.id = c.id - 1 AND a.num = b.num AND
  b.num = c.num;
SELECT DISTINCT num FROM (SELECT num, id, LEAD(num) OVER w n1, LEAD(id) OVER w i1, LAG(num) OVER w n2, LAG(id) OVER w
  i2 FROM logs WINDOW w AS (ORDER BY id)) t WHERE num = n1 AND num = n2 AND i1 = id + 1 AND i2 = id - 1;

-- schema
CREATE TABLE person (id int PRIMARY KEY, email varchar(40) NOT NULL);

-- case: duplicates, by a self-join
-- expect: equivalent
SELECT email FROM person GROUP BY email HAVING COUNT(email) > 1;
SELECT DISTINCT a.email FROM person a, person b WHERE a.email = b.email AND a.id < b.id;

-- case: duplicates, by leaving out the first of each
-- expect: equivalent
SELECT email FROM person GROUP BY email HAVING COUNT(email) > 1;
SELECT DISTINCT email FROM person WHERE id NOT IN (SELECT MIN(id) FROM person GROUP BY email);

-- case: duplicates, by EXCEPT ALL
-- expect: equivalent
SELECT email FROM person GROUP BY email HAVING COUNT(email) > 1;
SELECT DISTINCT email FROM (SELECT email FROM person EXCEPT ALL SELECT DISTINCT email FROM person) t;

-- schema
CREATE TABLE dept (id int PRIMARY KEY, name varchar(40) NOT NULL);
CREATE TABLE emp (id int PRIMARY KEY, name varchar(40) NOT NULL, salary int NOT NULL, did int NOT NULL REFERENCES
  dept);

-- case: the best of each department, by RANK
-- expect: equivalent
SELECT d.name, e.name, salary FROM emp e JOIN dept d ON e.did = d.id WHERE (did, salary) IN (SELECT did, MAX(salary)
  FROM emp GROUP BY did);
SELECT dn, en, salary FROM (SELECT d.name dn, e.name en, salary, RANK() OVER (PARTITION BY d.id ORDER BY salary DESC)
  r FROM emp e LEFT JOIN dept d ON e.did = d.id) t WHERE r = 1;

-- case: the best of each department, by an anti-join
-- expect: equivalent
SELECT d.name, e.name, salary FROM emp e JOIN dept d ON e.did = d.id WHERE (did, salary) IN (SELECT did, MAX(salary)
  FROM emp GROUP BY did);
SELECT d.name, e.name, e.salary FROM emp e JOIN dept d ON e.did = d.id JOIN emp f ON f.did = e.did GROUP BY e.id,
  d.name HAVING e.salary = MAX(f.salary);

-- schema
CREATE TABLE dept (id int PRIMARY KEY, name varchar(40) NOT NULL);
CREATE TABLE emp (id int PRIMARY KEY, name varchar(40) NOT NULL, salary int NOT NULL, did int NOT NULL REFERENCES
  dept);

-- case: the best three values, by counting in a join
-- expect: equivalent
SELECT d.name, e.name, salary FROM emp e JOIN dept d ON e.did = d.id WHERE 3 > (SELECT COUNT(DISTINCT salary) FROM emp
  f WHERE f.salary > e.salary AND f.did = e.did);
SELECT d.name, e.name, e.salary FROM emp e JOIN dept d ON e.did = d.id LEFT JOIN emp f ON f.did = e.did AND f.salary >
  e.salary GROUP BY d.id, e.id HAVING COUNT(DISTINCT f.salary) < 3;

-- schema
CREATE TABLE weather (id int PRIMARY KEY, d date NOT NULL UNIQUE, t int NOT NULL);

-- case: warmer than the day before, by LAG
-- expect: equivalent
SELECT a.id FROM weather a JOIN weather b ON a.d - b.d = 1 AND a.t > b.t;
SELECT id FROM (SELECT id, d, t, LAG(t) OVER (ORDER BY d) pt, LAG(d) OVER (ORDER BY d) pd FROM weather) x WHERE t > pt
  AND d - pd = 1;

-- schema
CREATE TABLE act (p int, d date, dev int NOT NULL, g int NOT NULL, PRIMARY KEY (p, d));

-- case: a running total, by a self-join
-- expect: equivalent
SELECT p, d, SUM(g) OVER (PARTITION BY p ORDER BY d) FROM act;
SELECT a.p, a.d, SUM(b.g) FROM act a JOIN act b ON a.p = b.p AND b.d <= a.d GROUP BY a.p, a.d;

-- case: a running total, as this row and the earlier ones
-- expect: equivalent
SELECT p, d, SUM(g) OVER (PARTITION BY p ORDER BY d) FROM act;
SELECT p, d, g + COALESCE((SELECT SUM(g) FROM act b WHERE b.p = a.p AND b.d < a.d), 0) FROM act a;

-- schema
CREATE TABLE act (p int, d date, dev int NOT NULL, g int NOT NULL, PRIMARY KEY (p, d));

-- case: the first event, by FIRST_VALUE
-- expect: equivalent
SELECT p, dev FROM act WHERE (p, d) IN (SELECT p, MIN(d) FROM act GROUP BY p);
SELECT DISTINCT p, FIRST_VALUE(dev) OVER (PARTITION BY p ORDER BY d) FROM act;

-- case: the first event, by DISTINCT ON
-- expect: equivalent
SELECT p, dev FROM act WHERE (p, d) IN (SELECT p, MIN(d) FROM act GROUP BY p);
SELECT DISTINCT ON (p) p, dev FROM act ORDER BY p, d;

-- schema
CREATE TABLE ins (pid int PRIMARY KEY, a numeric(8,2) NOT NULL, b numeric(8,2) NOT NULL, lat int NOT NULL, lon int NOT
  NULL);

-- case: shared and unique values, by EXISTS
-- expect: equivalent
SELECT ROUND(SUM(b), 2) FROM ins WHERE a IN (SELECT a FROM ins GROUP BY a HAVING COUNT(*) > 1) AND (lat, lon) IN
  (SELECT lat, lon FROM ins GROUP BY lat, lon HAVING COUNT(*) = 1);
SELECT ROUND(SUM(b), 2) FROM ins i WHERE EXISTS (SELECT 1 FROM ins j WHERE j.a = i.a AND j.pid <> i.pid) AND (lat,
  lon) NOT IN (SELECT lat, lon FROM ins j WHERE j.pid <> i.pid);

-- schema
CREATE TABLE sales (s int NOT NULL, price int NOT NULL);

-- case: all the best sellers, by two windows
-- expect: equivalent
SELECT s FROM sales GROUP BY s HAVING SUM(price) >= ALL (SELECT SUM(price) FROM sales GROUP BY s);
SELECT DISTINCT s FROM (SELECT s, RANK() OVER (ORDER BY p DESC) r FROM (SELECT s, SUM(price) OVER (PARTITION BY s) p
  FROM sales) u) t WHERE r = 1;

-- schema
CREATE TABLE req (a int, b int, PRIMARY KEY (a, b));

-- case: both ends of a link, by a full join
-- expect: equivalent
SELECT id, COUNT(*) FROM (SELECT a id FROM req UNION ALL SELECT b FROM req) t GROUP BY id ORDER BY 2 DESC LIMIT 1;
SELECT COALESCE(x.a, y.b), COALESCE(x.n, 0) + COALESCE(y.n, 0) FROM (SELECT a, COUNT(*) n FROM req GROUP BY a) x FULL
  JOIN (SELECT b, COUNT(*) n FROM req GROUP BY b) y ON x.a = y.b ORDER BY 2 DESC LIMIT 1;

-- schema
CREATE TABLE product (id int PRIMARY KEY, name varchar(20) NOT NULL);
CREATE TABLE sales (b int NOT NULL, p int NOT NULL REFERENCES product);

-- case: bought one thing and not another, by counting
-- expect: equivalent
SELECT DISTINCT b FROM sales JOIN product ON id = p WHERE name = 'S8' AND b NOT IN (SELECT b FROM sales JOIN product
  ON id = p WHERE name = 'iPhone');
SELECT b FROM sales JOIN product ON id = p GROUP BY b HAVING SUM(CASE WHEN name = 'S8' THEN 1 ELSE 0 END) > 0 AND
  SUM(CASE WHEN name = 'iPhone' THEN 1 ELSE 0 END) = 0;

-- schema
CREATE TABLE pr (id int, d date, price int NOT NULL, PRIMARY KEY (id, d));

-- case: the price on a day, by an outer join with RANK
-- expect: equivalent
SELECT id, price FROM pr WHERE (id, d) IN (SELECT id, MAX(d) FROM pr WHERE d <= '2019-08-16' GROUP BY id) UNION SELECT
  id, 10 FROM pr GROUP BY id HAVING MIN(d) > '2019-08-16';
SELECT k.id, COALESCE(t.price, 10) FROM (SELECT DISTINCT id FROM pr) k LEFT JOIN (SELECT id, price, RANK() OVER
  (PARTITION BY id ORDER BY d DESC) r FROM pr WHERE d <= '2019-08-16') t ON t.id = k.id AND r = 1;

-- schema
CREATE TABLE rev (id int, month varchar(3), r int NOT NULL, PRIMARY KEY (id, month));

-- case: a pivot, by many outer joins
-- expect: equivalent
SELECT id, SUM(CASE WHEN month = 'Jan' THEN r END), SUM(CASE WHEN month = 'Feb' THEN r END), SUM(CASE WHEN month =
  'Mar' THEN r END), SUM(CASE WHEN month = 'Apr' THEN r END), SUM(CASE WHEN month = 'May' THEN r END), SUM(CASE WHEN
  month = 'Jun' THEN r END) FROM rev GROUP BY id;
SELECT DISTINCT k.id, a.r, b.r, c.r, d.r, e.r, f.r FROM rev k LEFT JOIN rev a ON a.id = k.id AND a.month = 'Jan' LEFT
  JOIN rev b ON b.id = k.id AND b.month = 'Feb' LEFT JOIN rev c ON c.id = k.id AND c.month = 'Mar' LEFT JOIN rev d ON
  d.id = k.id AND d.month = 'Apr' LEFT JOIN rev e ON e.id = k.id AND e.month = 'May' LEFT JOIN rev f ON f.id = k.id
  AND f.month = 'Jun';

-- schema
CREATE TABLE teams (id int PRIMARY KEY, name varchar(9) NOT NULL);
CREATE TABLE m (mid int PRIMARY KEY, h int NOT NULL REFERENCES teams, g int NOT NULL REFERENCES teams, hg int NOT
  NULL, gg int NOT NULL, CHECK (h <> g));

-- case: a league table, by a union of both sides
-- expect: equivalent
SELECT id, name, SUM(CASE WHEN id = h AND hg > gg THEN 3 WHEN id = g AND gg > hg THEN 3 WHEN hg = gg THEN 1 ELSE 0
  END) FROM teams LEFT JOIN m ON id = h OR id = g GROUP BY id;
SELECT id, name, COALESCE(SUM(p), 0) FROM teams LEFT JOIN (SELECT h t, CASE WHEN hg > gg THEN 3 WHEN hg = gg THEN 1
  ELSE 0 END p FROM m UNION ALL SELECT g, CASE WHEN hg < gg THEN 3 WHEN hg = gg THEN 1 ELSE 0 END FROM m) x ON t = id
  GROUP BY id, name;

-- schema
CREATE TABLE acc (id int PRIMARY KEY, income int NOT NULL);

-- case: counts of bands, with the empty ones
-- expect: equivalent
SELECT 'Low', COUNT(*) FROM acc WHERE income < 20000 UNION SELECT 'Avg', COUNT(*) FROM acc WHERE income BETWEEN 20000
  AND 50000 UNION SELECT 'High', COUNT(*) FROM acc WHERE income > 50000;
SELECT c.n, COUNT(a.id) FROM (SELECT 'Low' n UNION SELECT 'Avg' UNION SELECT 'High') c LEFT JOIN (SELECT id, CASE WHEN
  income < 20000 THEN 'Low' WHEN income > 50000 THEN 'High' ELSE 'Avg' END n FROM acc) a ON a.n = c.n GROUP BY c.n;

-- schema
CREATE TABLE a (id int PRIMARY KEY, name text NOT NULL);
CREATE TABLE b (id int PRIMARY KEY, pay int NOT NULL);

-- case: in just one table, by counting
-- expect: equivalent
SELECT id FROM a WHERE id NOT IN (SELECT id FROM b) UNION SELECT id FROM b WHERE id NOT IN (SELECT id FROM a);
SELECT id FROM (SELECT id FROM a UNION ALL SELECT id FROM b) t GROUP BY id HAVING COUNT(*) = 1;

-- schema
CREATE TABLE st (id int PRIMARY KEY, name text NOT NULL);
CREATE TABLE ex (e int, id int REFERENCES st, score int NOT NULL, PRIMARY KEY (e, id));

-- case: never first and never last, by ranks
-- expect: equivalent
SELECT id, name FROM st WHERE id IN (SELECT id FROM ex) AND id NOT IN (SELECT id FROM ex WHERE (e, score) IN (SELECT
  e, MAX(score) FROM ex GROUP BY e UNION SELECT e, MIN(score) FROM ex GROUP BY e));
SELECT id, name FROM st JOIN (SELECT id, RANK() OVER (PARTITION BY e ORDER BY score) a, RANK() OVER (PARTITION BY e
  ORDER BY score DESC) b FROM ex) t USING (id) GROUP BY id HAVING MIN(a) > 1 AND MIN(b) > 1;
