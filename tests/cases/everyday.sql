-- Pairs of the kinds that students, text-to-SQL models and optimizers write: rewrites, and tempting near misses.

-- schema
CREATE TABLE author (id int PRIMARY KEY, name text NOT NULL, country text, born int);
CREATE TABLE book (
  id int PRIMARY KEY,
  author_id int NOT NULL REFERENCES author,
  name text NOT NULL,
  genre varchar(20),
  pages int,
  price numeric(6, 2) NOT NULL
);
CREATE TABLE reader (
  id int PRIMARY KEY,
  name text NOT NULL,
  country text,
  joined_on date NOT NULL,
  sponsor_id int REFERENCES reader
);
CREATE TABLE sale (
  id int PRIMARY KEY,
  book_id int NOT NULL REFERENCES book,
  reader_id int REFERENCES reader,
  sold_on date NOT NULL,
  copies int NOT NULL CHECK (copies > 0),
  channel text NOT NULL CHECK (channel IN ('web', 'shop', 'phone'))
);
CREATE TABLE review (
  book_id int REFERENCES book,
  reader_id int REFERENCES reader,
  stars int NOT NULL CHECK (stars BETWEEN 1 AND 5),
  posted_at timestamp NOT NULL,
  PRIMARY KEY (book_id, reader_id)
);

-- Filters.

-- case: BETWEEN includes its ends
-- expect: different
SELECT name FROM book WHERE pages BETWEEN 100 AND 300;
SELECT name FROM book WHERE pages > 100 AND pages < 300;

-- case: strict bounds on decimals do not
-- expect: different
SELECT name FROM book WHERE price > 9;
SELECT name FROM book WHERE price >= 10;

-- case: OR binds more loosely than AND
-- expect: different
SELECT id FROM book WHERE genre = 'crime' OR genre = 'poetry' AND pages > 50;
SELECT id FROM book WHERE genre IN ('crime', 'poetry') AND pages > 50;

-- case: not equal forgets the missing
-- expect: different
SELECT name FROM reader WHERE sponsor_id <> 2;
SELECT name FROM reader WHERE sponsor_id IS DISTINCT FROM 2;

-- case: a negative odd number has the remainder minus one
-- expect: different
SELECT id FROM book WHERE id % 2 = 1;
SELECT id FROM book WHERE id % 2 <> 0;

-- case: February has a leap day
-- expect: different
SELECT id FROM sale WHERE YEAR(sold_on) = 2020 AND MONTH(sold_on) = 2;
SELECT id FROM sale WHERE sold_on BETWEEN '2020-02-01' AND '2020-02-28';

-- case: the last day of a range of timestamps ends at its first instant
-- expect: different
SELECT reader_id FROM review WHERE posted_at BETWEEN '2022-05-01' AND '2022-05-31';
SELECT reader_id FROM review WHERE posted_at >= '2022-05-01' AND posted_at < '2022-06-01';

-- case: an underscore is a wildcard
-- expect: different
SELECT id FROM book WHERE genre LIKE 'sci_fi';
SELECT id FROM book WHERE genre = 'sci_fi';

-- case: a prefix is not any occurrence
-- expect: different
SELECT id FROM author WHERE name LIKE 'Mc%';
SELECT id FROM author WHERE name LIKE '%Mc%';

-- case: text compares with its case
-- expect: different
SELECT id FROM author WHERE country = 'peru';
SELECT id FROM author WHERE LOWER(country) = 'peru';

-- Expressions.

-- case: a CASE turned round sends NULL the other way
-- expect: different
SELECT CASE WHEN pages > 300 THEN 'long' ELSE 'short' END FROM book;
SELECT CASE WHEN pages <= 300 THEN 'short' ELSE 'long' END FROM book;

-- case: integer division drops the half
-- expect: different
SELECT pages / 2 FROM book;
SELECT pages * 0.5 FROM book;

-- case: CONCAT skips a NULL
-- expect: different
SELECT name || country FROM author;
SELECT CONCAT(name, country) FROM author;

-- Joins.

-- case: a join to the parent of an optional foreign key filters
-- expect: different
SELECT s.copies FROM sale s JOIN reader r ON r.id = s.reader_id;
SELECT copies FROM sale;

-- case: a filter does not move from ON to WHERE in a left join
-- expect: different
SELECT a.name, b.name FROM author a LEFT JOIN book b ON a.id = b.author_id AND b.pages > 500;
SELECT a.name, b.name FROM author a LEFT JOIN book b ON a.id = b.author_id WHERE b.pages > 500 OR b.id IS NULL;

-- case: an unused left join to the children fans out
-- expect: different
SELECT r.id FROM reader r LEFT JOIN sale s ON r.id = s.reader_id;
SELECT id FROM reader;

-- case: the sides of a self-join are not alike
-- expect: different
SELECT r.name FROM reader r JOIN reader s ON r.sponsor_id = s.id;
SELECT r.name FROM reader r JOIN reader s ON s.sponsor_id = r.id;

-- case: NATURAL joins on every shared name
-- expect: different
SELECT pages FROM book NATURAL JOIN author;
SELECT pages FROM book JOIN author ON author.id = book.author_id;

-- Sub-queries.

-- case: a join repeats what IN does not
-- expect: different
SELECT name FROM author WHERE id IN (SELECT author_id FROM book);
SELECT a.name FROM author a JOIN book b ON b.author_id = a.id;

-- case: DISTINCT without the key merges namesakes
-- expect: different
SELECT name FROM author WHERE id IN (SELECT author_id FROM book);
SELECT DISTINCT a.name FROM author a JOIN book b ON b.author_id = a.id;

-- case: one NULL empties NOT IN
-- expect: different
SELECT name FROM reader WHERE id NOT IN (SELECT reader_id FROM sale);
SELECT name FROM reader r WHERE NOT EXISTS (SELECT * FROM sale WHERE reader_id = r.id);

-- case: a nullable column does not show that a left join found nothing
-- expect: different
SELECT a.name FROM author a LEFT JOIN book b ON b.author_id = a.id WHERE b.genre IS NULL;
SELECT a.name FROM author a LEFT JOIN book b ON b.author_id = a.id WHERE b.id IS NULL;

-- case: none that is differs from one that is not
-- expect: different
SELECT id FROM author WHERE id NOT IN (SELECT author_id FROM book WHERE genre = 'crime');
SELECT id FROM author WHERE id IN (SELECT author_id FROM book WHERE genre <> 'crime');

-- case: ALL stumbles on a NULL that MAX skips
-- expect: different
SELECT id FROM book WHERE pages = (SELECT MAX(pages) FROM book);
SELECT id FROM book WHERE pages >= ALL (SELECT pages FROM book);

-- case: above ALL of nothing is true
-- expect: different
SELECT id FROM sale WHERE copies > ALL (SELECT copies FROM sale WHERE channel = 'web');
SELECT id FROM sale WHERE copies > (SELECT MAX(copies) FROM sale WHERE channel = 'web');

-- case: another author's maximum gets in
-- expect: different
SELECT name FROM book WHERE price IN (SELECT MAX(price) FROM book GROUP BY author_id);
SELECT name FROM book b WHERE price = (SELECT MAX(price) FROM book WHERE author_id = b.author_id);

-- case: COUNT(*) counts the row that a left join pads
-- expect: different
SELECT a.id, (SELECT COUNT(*) FROM book WHERE author_id = a.id) FROM author a;
SELECT a.id, COUNT(*) FROM author a LEFT JOIN book b ON b.author_id = a.id GROUP BY a.id;

-- case: every one of no books has been reviewed
-- expect: different
SELECT reader_id FROM review GROUP BY reader_id HAVING COUNT(*) = (SELECT COUNT(*) FROM book);
SELECT id FROM reader r WHERE NOT EXISTS (SELECT 1 FROM book b WHERE NOT EXISTS (SELECT 1 FROM review
  WHERE book_id = b.id AND reader_id = r.id));

-- Aggregates.

-- case: DISTINCT merges equal counts
-- expect: different
SELECT DISTINCT COUNT(*) FROM book GROUP BY genre;
SELECT COUNT(*) FROM book GROUP BY genre;

-- case: counting a column skips its NULLs
-- expect: different
SELECT COUNT(genre) FROM book;
SELECT COUNT(*) FROM book;

-- case: a derived table counts the NULL too
-- expect: different
SELECT COUNT(DISTINCT genre) FROM book;
SELECT COUNT(*) FROM (SELECT DISTINCT genre FROM book) d;

-- case: a sum of no rows is not zero
-- expect: different
SELECT SUM(CASE WHEN stars = 5 THEN 1 ELSE 0 END) FROM review;
SELECT COUNT(*) FROM review WHERE stars = 5;

-- case: COUNT counts a zero
-- expect: different
SELECT book_id, COUNT(CASE WHEN stars = 5 THEN 1 ELSE 0 END) FROM review GROUP BY book_id;
SELECT book_id, SUM(CASE WHEN stars = 5 THEN 1 ELSE 0 END) FROM review GROUP BY book_id;

-- case: WHERE drops the groups that FILTER keeps
-- expect: different
SELECT book_id, COUNT(*) FROM review WHERE stars = 5 GROUP BY book_id;
SELECT book_id, COUNT(*) FILTER (WHERE stars = 5) FROM review GROUP BY book_id;

-- case: five is not more than five
-- expect: different
SELECT book_id FROM review GROUP BY book_id HAVING COUNT(*) >= 5;
SELECT book_id FROM review GROUP BY book_id HAVING COUNT(*) > 5;

-- case: grouping by name merges namesakes
-- expect: different
SELECT a.name, COUNT(*) FROM author a JOIN book b ON b.author_id = a.id GROUP BY a.name;
SELECT a.name, COUNT(*) FROM author a JOIN book b ON b.author_id = a.id GROUP BY a.id;

-- case: two child tables multiply each other
-- expect: different
SELECT s.book_id, SUM(s.copies) FROM sale s JOIN review v ON v.book_id = s.book_id GROUP BY s.book_id;
SELECT book_id, SUM(copies) FROM sale WHERE book_id IN (SELECT book_id FROM review) GROUP BY book_id;

-- case: a sum of integers over a count is truncated
-- expect: different
SELECT book_id, AVG(copies) FROM sale GROUP BY book_id;
SELECT book_id, SUM(copies) / COUNT(*) FROM sale GROUP BY book_id;

-- case: an average of averages weighs groups alike
-- expect: different
SELECT AVG(price) FROM book;
SELECT AVG(mean) FROM (SELECT AVG(price) AS mean FROM book GROUP BY author_id) m;

-- case: a sum of sums keeps what a NULL would spoil
-- expect: different
SELECT SUM(pages + id) FROM book;
SELECT SUM(pages) + SUM(id) FROM book;

-- Set operations.

-- case: UNION merges namesakes that OR keeps
-- expect: different
SELECT name FROM book WHERE pages > 900 OR price > 80;
SELECT name FROM book WHERE pages > 900 UNION SELECT name FROM book WHERE price > 80;

-- case: UNION ALL repeats a row that meets both conditions
-- expect: different
SELECT id FROM book WHERE pages > 900 OR price > 80;
SELECT id FROM book WHERE pages > 900 UNION ALL SELECT id FROM book WHERE price > 80;

-- case: INTERSECT matches NULL with NULL
-- expect: different
SELECT country FROM author INTERSECT SELECT country FROM reader;
SELECT DISTINCT country FROM author WHERE country IN (SELECT country FROM reader);

-- case: EXCEPT on names removes namesakes
-- expect: different
SELECT name FROM author EXCEPT SELECT a.name FROM author a JOIN book b ON b.author_id = a.id;
SELECT DISTINCT name FROM author WHERE id NOT IN (SELECT author_id FROM book);

-- Order, limits and windows.

-- case: the first row is not every row that ties
-- expect: different
SELECT id FROM sale ORDER BY copies DESC LIMIT 1;
SELECT id FROM sale WHERE copies = (SELECT MAX(copies) FROM sale);

-- case: MAX returns a row from an empty table
-- expect: different
SELECT MAX(copies) FROM sale;
SELECT copies FROM sale ORDER BY copies DESC LIMIT 1;

-- case: NULL sorts first in descending order
-- expect: different
SELECT MAX(pages) FROM book;
SELECT (SELECT pages FROM book ORDER BY pages DESC LIMIT 1);

-- case: the second row may repeat the highest
-- expect: different
SELECT MAX(price) FROM book WHERE price < (SELECT MAX(price) FROM book);
SELECT (SELECT price FROM book ORDER BY price DESC LIMIT 1 OFFSET 1);

-- case: a filter does not pass a LIMIT
-- expect: different
SELECT id FROM (SELECT * FROM book ORDER BY id LIMIT 2) b WHERE pages > 100;
SELECT id FROM book WHERE pages > 100 ORDER BY id LIMIT 2;

-- case: RANK and DENSE_RANK part at second place
-- expect: different
SELECT id FROM (SELECT id, RANK() OVER (ORDER BY price DESC) AS place FROM book) b WHERE place = 2;
SELECT id FROM (SELECT id, DENSE_RANK() OVER (ORDER BY price DESC) AS place FROM book) b WHERE place = 2;

-- case: a partition holds the NULLs that a join loses
-- expect: different
SELECT id, COUNT(*) OVER (PARTITION BY genre) FROM book;
SELECT b.id, c.n FROM book b JOIN (SELECT genre, COUNT(*) AS n FROM book GROUP BY genre) c ON c.genre = b.genre;

-- case: the row before is not the number before
-- expect: different
SELECT id, LAG(copies) OVER (ORDER BY id) FROM sale;
SELECT s.id, p.copies FROM sale s LEFT JOIN sale p ON p.id = s.id - 1;
