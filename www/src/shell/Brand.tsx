export function Brand() {
  return (
    <div class="brand">
      <img src="./icon.svg" alt="" width="26" height="26" />
      <h1>bagproof</h1>
      <p>Are these two SQL queries the same?</p>
    </div>
  );
}
