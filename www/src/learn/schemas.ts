// The schemas of the lessons and the gallery.

export const STAFF = `CREATE TABLE staff (
  id      int PRIMARY KEY,
  city    text,
  pay     int,
  team_id int
);`;

export const PETS = `CREATE TABLE pet (
  id   int PRIMARY KEY,
  kind text NOT NULL,
  age  int
);`;

export const LIBRARY = `CREATE TABLE book (
  id int PRIMARY KEY, title text NOT NULL);
CREATE TABLE loan (
  id int PRIMARY KEY, days int NOT NULL,
  book_id int REFERENCES book);`;

export const SALES = `CREATE TABLE shop (id int, town text);
CREATE TABLE sale (
  shop_id int, item text, price int);`;

export const SHOP = `CREATE TABLE customer (
  id      int PRIMARY KEY,
  email   text NOT NULL UNIQUE,
  country char(2) NOT NULL
);
CREATE TABLE product (
  id       int PRIMARY KEY,
  name     text NOT NULL,
  category text NOT NULL,
  price    numeric(8, 2) NOT NULL CHECK (price > 0)
);
CREATE TABLE purchase (
  id          int PRIMARY KEY,
  customer_id int NOT NULL REFERENCES customer,
  placed      date NOT NULL,
  status      text NOT NULL
);
CREATE TABLE item (
  purchase_id int REFERENCES purchase,
  product_id  int REFERENCES product,
  quantity    int NOT NULL CHECK (quantity > 0),
  PRIMARY KEY (purchase_id, product_id)
);
CREATE TABLE refund (
  id          int PRIMARY KEY,
  purchase_id int NOT NULL REFERENCES purchase,
  amount      numeric(8, 2) NOT NULL
);`;
