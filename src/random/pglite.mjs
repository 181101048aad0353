// Runs the jobs on standard input in PostgreSQL and prints their results. See pglite.rs.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const { PGlite } = createRequire(new URL('../../www/package.json', import.meta.url))('@electric-sql/pglite');

// PGlite loses a little stack with every error that PostgreSQL raises, so an instance serves only so many.
const ERRORS_PER_INSTANCE = 200;

let database;
let schema;
let errors = ERRORS_PER_INSTANCE;

async function prepare(job) {
  if (errors >= ERRORS_PER_INSTANCE) {
    await database?.close();
    [database, schema, errors] = [await PGlite.create(), undefined, 0];
    await database.exec("SET timezone = 'UTC'");
  }
  if (job.schema !== schema) {
    schema = undefined;
    await database.exec('ROLLBACK; BEGIN; DROP SCHEMA public CASCADE; CREATE SCHEMA public');
    await database.exec(job.schema);
    await database.exec('SAVEPOINT empty');
    schema = job.schema;
  }
  await database.exec(`ROLLBACK TO empty; ${job.inserts} SAVEPOINT loaded`);
}

async function run(query) {
  const asText = Object.fromEntries(Object.keys(database.parsers).map((type) => [type, (text) => text]));
  const parsers = { ...asText, 16: (text) => String(text === 't') };
  try {
    return { Ok: (await database.exec(query, { rowMode: 'array', parsers }))[0].rows };
  } catch (error) {
    errors += 1;
    await database.exec('ROLLBACK TO loaded');
    return { Err: error.message };
  }
}

const answers = [];
for (const job of JSON.parse(readFileSync(0, 'utf8'))) {
  const results = [];
  try {
    await prepare(job);
    for (const query of job.queries) results.push(await run(query));
  } catch (error) {
    errors += 1;
    while (results.length < job.queries.length) results.push({ Err: `${schema === undefined ? 'the schema does' : 'the rows do'} not load: ${error.message}` });
  }
  answers.push(results);
}
await database?.close();
console.log(JSON.stringify(answers));
