import type { Pair } from "./pair.ts";
import { LIBRARY, PETS, SALES, SHOP, STAFF } from "./schemas.ts";

export const OPENING_EXAMPLE: Pair = {
  id: "grouping-by-a-constant",
  title: "Grouping by a constant",
  summary: "One query groups by a column more, but its filter has already fixed that column.",
  schema: SALES,
  q1: `SELECT item, SUM(price)
FROM (SELECT item, price
      FROM shop, sale
      WHERE shop_id = id AND id + 1 = 8) AS s
GROUP BY item`,
  q2: `SELECT item, SUM(price)
FROM sale JOIN shop ON shop_id = id
WHERE shop_id = 7
GROUP BY item, shop_id`,
  verdict: "equivalent",
};

export const EXAMPLES: readonly Pair[] = [
  OPENING_EXAMPLE,
  {
    id: "same-set-other-bag",
    title: "The same set, another bag",
    summary: "A filter against a grouping: equivalent as sets, different as bags.",
    schema: STAFF,
    q1: "SELECT team_id, city\nFROM staff\nWHERE team_id >= 20",
    q2: "SELECT team_id, city\nFROM staff\nGROUP BY team_id, city\nHAVING team_id - 1 > 18",
    verdict: "different",
  },
  {
    id: "needless-join",
    title: "A join that does nothing",
    summary: "A foreign key promises exactly one match, so the join can go.",
    schema: SHOP,
    q1: "SELECT p.id, p.status\nFROM purchase p\nJOIN customer c ON c.id = p.customer_id",
    q2: "SELECT id, status\nFROM purchase",
    verdict: "equivalent",
  },
  {
    id: "anti-join",
    title: "Two ways to say “never”",
    summary: "NOT EXISTS against a LEFT JOIN that keeps only its padded rows.",
    schema: LIBRARY,
    q1: "SELECT title\nFROM book b\nWHERE NOT EXISTS (\n  SELECT * FROM loan l WHERE l.book_id = b.id)",
    q2: "SELECT title\nFROM book b\nLEFT JOIN loan l ON l.book_id = b.id\nWHERE l.id IS NULL",
    verdict: "equivalent",
  },
  {
    id: "top-earners",
    title: "The best paid of each team",
    summary: "MAX against “nobody earns more”. They agree until a value is NULL.",
    schema: STAFF,
    q1: "SELECT id\nFROM staff s\nWHERE pay = (SELECT MAX(pay) FROM staff t\n             WHERE t.team_id = s.team_id)",
    q2: "SELECT id\nFROM staff s\nWHERE NOT EXISTS (\n  SELECT * FROM staff t\n  WHERE t.team_id = s.team_id AND t.pay > s.pay)",
    verdict: "different",
  },
  {
    id: "count-with-case",
    title: "Counting with CASE",
    summary: "FILTER, and the way to write it where there is no FILTER.",
    schema: PETS,
    q1: "SELECT kind,\n  COUNT(*) FILTER (WHERE age >= 10) AS old\nFROM pet\nGROUP BY kind",
    q2: "SELECT kind,\n  SUM(CASE WHEN age > 9 THEN 1 ELSE 0 END) AS old\nFROM pet\nGROUP BY kind",
    verdict: "equivalent",
  },
  {
    id: "average-of-averages",
    title: "An average of averages",
    summary: "Groups of unequal size must not have equal weight.",
    schema: STAFF,
    q1: "SELECT AVG(pay)\nFROM staff",
    q2: "SELECT AVG(mean)\nFROM (SELECT AVG(pay) AS mean\n      FROM staff GROUP BY city) AS cities",
    verdict: "different",
  },
  {
    id: "needle",
    title: "A needle in a haystack",
    summary: "The queries differ on one value in four billion. Random tests would miss it.",
    schema: PETS,
    q1: "SELECT id\nFROM pet",
    q2: "SELECT id\nFROM pet\nWHERE id * 41 + 5 <> 3100015",
    verdict: "different",
  },
  {
    id: "index-friendly-dates",
    title: "A date filter that can use an index",
    summary: "EXTRACT(YEAR …) against a range of dates.",
    schema: SHOP,
    q1: "SELECT id\nFROM purchase\nWHERE EXTRACT(YEAR FROM placed) = 2024",
    q2: "SELECT id\nFROM purchase\nWHERE placed >= DATE '2024-01-01'\n  AND placed < DATE '2025-01-01'",
    verdict: "equivalent",
  },
  {
    id: "ties-at-the-top",
    title: "Ties at the top",
    summary: "ORDER BY with LIMIT 1 returns one row, however many share the first place.",
    schema: SHOP,
    q1: "SELECT price\nFROM product\nORDER BY price DESC\nLIMIT 1",
    q2: "SELECT price\nFROM product\nWHERE price = (SELECT MAX(price) FROM product)",
    verdict: "different",
  },
  {
    id: "partial-sums",
    title: "Summing in two stages",
    summary: "An optimizer pushes an aggregate below a UNION ALL.",
    schema: `CREATE TABLE web_sale (region text, amount int);
CREATE TABLE shop_sale (region text, amount int);`,
    q1: `SELECT region, SUM(amount), COUNT(*)
FROM (SELECT * FROM web_sale
      UNION ALL
      SELECT * FROM shop_sale) AS sale
GROUP BY region`,
    q2: `SELECT region, SUM(total), SUM(n) AS count
FROM (SELECT region, SUM(amount) AS total, COUNT(*) AS n
      FROM web_sale GROUP BY region
      UNION ALL
      SELECT region, SUM(amount), COUNT(*)
      FROM shop_sale GROUP BY region) AS part
GROUP BY region`,
    verdict: "equivalent",
  },
  {
    id: "revenue-report",
    title: "A revenue report, refactored",
    summary: "Four tables, in a chain of CTEs and as one flat query.",
    schema: SHOP,
    q1: `WITH shipped AS (
  SELECT id, customer_id
  FROM purchase
  WHERE status IN ('sent', 'delivered')
    AND placed BETWEEN '2024-01-01' AND '2024-06-30'
), lines AS (
  SELECT i.purchase_id, p.category,
         i.quantity * p.price AS total
  FROM item i
  JOIN product p ON p.id = i.product_id
)
SELECT c.country, l.category, SUM(l.total) AS revenue
FROM shipped s
JOIN lines l ON l.purchase_id = s.id
LEFT JOIN customer c ON c.id = s.customer_id
WHERE c.country <> 'US'
GROUP BY c.country, l.category
HAVING COUNT(*) > 2`,
    q2: `SELECT country, category,
       SUM(price * quantity) AS revenue
FROM customer, purchase, item, product
WHERE customer.id = customer_id
  AND purchase.id = purchase_id
  AND product.id = product_id
  AND (status = 'delivered' OR status = 'sent')
  AND placed >= '2024-01-01' AND placed < '2024-07-01'
  AND NOT country = 'US'
GROUP BY category, country
HAVING COUNT(quantity) >= 3`,
    verdict: "equivalent",
  },
  {
    id: "double-counted-refunds",
    title: "Refunds, counted twice",
    summary: "A dashboard query is “simplified” to one join, and its totals grow.",
    schema: SHOP,
    q1: `WITH bought AS (
  SELECT purchase_id, SUM(quantity) AS units
  FROM item GROUP BY purchase_id
), repaid AS (
  SELECT purchase_id, SUM(amount) AS amount
  FROM refund GROUP BY purchase_id
)
SELECT c.email, SUM(b.units) AS units,
       COALESCE(SUM(r.amount), 0) AS refunded
FROM customer c
JOIN purchase p ON p.customer_id = c.id
JOIN bought b ON b.purchase_id = p.id
LEFT JOIN repaid r ON r.purchase_id = p.id
GROUP BY c.email`,
    q2: `SELECT c.email, SUM(i.quantity) AS units,
       COALESCE(SUM(r.amount), 0) AS refunded
FROM customer c
JOIN purchase p ON p.customer_id = c.id
JOIN item i ON i.purchase_id = p.id
LEFT JOIN refund r ON r.purchase_id = p.id
GROUP BY c.email`,
    verdict: "different",
  },
  {
    id: "generated-by-an-orm",
    title: "What an ORM wrote",
    summary: "Nested sub-queries and idle outer joins, against what a person would write.",
    schema: SHOP,
    q1: `SELECT t0.id, t0.email
FROM (SELECT c.id, c.email, c.country
      FROM customer c
      WHERE c.email IS NOT NULL) AS t0
WHERE t0.country = 'NZ'
  AND t0.id IN (
    SELECT p.customer_id
    FROM purchase p
    LEFT JOIN customer c2 ON c2.id = p.customer_id
    WHERE p.id IN (
      SELECT i.purchase_id
      FROM item i
      LEFT JOIN product pr ON pr.id = i.product_id
      WHERE pr.category = 'garden' AND i.quantity > 0))`,
    q2: `SELECT DISTINCT c.id, c.email
FROM customer c
JOIN purchase p ON p.customer_id = c.id
JOIN item i ON i.purchase_id = p.id
JOIN product pr ON pr.id = i.product_id
WHERE c.country = 'NZ' AND pr.category = 'garden'`,
    verdict: "equivalent",
  },
];
