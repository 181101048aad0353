import { LIBRARY } from "../learn/schemas.ts";

/** What the workload view opens on: made-up answers to one exercise. */
export const SAMPLE = {
  schema: LIBRARY,
  reference: `-- Books that were lent for more than two weeks
SELECT title FROM book WHERE id IN (
  SELECT book_id FROM loan WHERE days > 14)`,
  queries: `SELECT title FROM book b WHERE EXISTS (
  SELECT * FROM loan
  WHERE book_id = b.id AND days > 14);

SELECT title FROM book
JOIN loan ON book_id = book.id
WHERE days > 14;

SELECT title FROM book WHERE id IN (
  SELECT book_id FROM loan WHERE days >= 15);

SELECT b.title FROM loan l, book b
WHERE 14 < l.days AND b.id = l.book_id;

SELECT title FROM book WHERE id = ANY (
  SELECT book_id FROM loan WHERE NOT days <= 14);

SELECT title FROM book
LEFT JOIN loan ON book_id = book.id
WHERE days - 14 > 0;

SELECT title FROM book WHERE id IN (
  SELECT book_id FROM loan WHERE days >= 14);

SELECT titel FROM book;
`,
};
