-- Differences that drawn databases do not hit, and that the bounded search solves for.

-- schema
CREATE TABLE box (id int PRIMARY KEY, w int, h int, depth int, price numeric(8, 2), label text, packed date);

-- case: one solution of a linear equation
-- expect: different
SELECT id FROM box WHERE w * 37 + 11 = 1523708;
SELECT id FROM box WHERE false;

-- case: the factors of a product
-- expect: different
SELECT id FROM box WHERE w > 1 AND h > 1;
SELECT id FROM box WHERE w > 1 AND h > 1 AND w * h <> 10403;

-- case: two remainders at once
-- expect: different
SELECT id FROM box WHERE w % 97 = 13;
SELECT id FROM box WHERE w % 97 = 13 AND w % 89 <> 71;

-- case: a quotient far beyond the constants
-- expect: different
SELECT id FROM box WHERE w / 1000 = 4321 AND w % 1000 = 567;
SELECT id FROM box WHERE false;

-- case: a system of equations over three columns
-- expect: different
SELECT id FROM box WHERE w + h + depth = 599 AND 2 * w - h = 71 AND h - depth = 38 + w / 100;
SELECT id FROM box WHERE false;

-- case: an amount to the cent
-- expect: different
SELECT id FROM box WHERE price * 3 + w = 100.07 AND w > 40;
SELECT id FROM box WHERE false;

-- case: five rows in one group, with given totals
-- expect: different
SELECT label FROM box GROUP BY label HAVING count(DISTINCT w) = 5 AND sum(w) = 333 AND max(w) - min(w) = 6;
SELECT label FROM box WHERE false;

-- case: a product across a join, under a pattern and a date
-- expect: different
SELECT a.id FROM box a JOIN box b ON a.w * b.h = 2021 AND a.id <> b.id
WHERE a.w BETWEEN 2 AND 45 AND b.label LIKE 'x_z%' AND b.packed > a.packed + 3;
SELECT id FROM box WHERE false;

-- case: an order that differs for one product
-- semantics: ordered
-- expect: different
SELECT id FROM box ORDER BY id;
SELECT id FROM box ORDER BY CASE WHEN w * h = 3599 AND w > 1 AND h > 1 THEN 0 ELSE 1 END, id;

-- case: a search that finds nothing says how far it went
-- expect: unknown saying None exists with up to
SELECT id FROM box WHERE w * w = 2 * h * h AND h <> 0;
SELECT id FROM box WHERE false;
