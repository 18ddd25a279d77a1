/* Plain backtracking for verify.py, which compiles and loads this file. It knows nothing of cuts or
 * weights. In every mask, bit i stands for line i. */
#include <stdint.h>
#include <string.h>

typedef uint64_t Mask;

/* The lines that the queens so far have taken. */
typedef struct {
  Mask rows, columns, rising, falling;
} Taken;

static Mask Bit(int index) { return (Mask)1 << index; }

static Taken Place(Taken taken, int row, int column) {
  const Taken after = {taken.rows | Bit(row), taken.columns | Bit(column),
                       taken.rising | Bit(row + column), taken.falling | Bit(column - row + 31)};
  return after;
}

static Mask AttackedIn(Taken taken, int row) {
  return taken.columns | taken.rising >> row | taken.falling >> (31 - row);
}

/* ---- The queens of one color ---- */

typedef struct {
  int queens;
  int row[32];
  Mask allowed[32];
  uint64_t* table;
} Color;

static void PlaceFrom(const Color* color, int queen, Taken taken, uint32_t odd_half) {
  if (queen == color->queens) {
    ++color->table[odd_half];
    return;
  }
  const int row = color->row[queen];
  for (Mask free = color->allowed[queen] & ~AttackedIn(taken, row); free != 0; free &= free - 1) {
    const int column = __builtin_ctzll(free);
    PlaceFrom(color, queen + 1, Place(taken, row, column), odd_half | (column % 2) << column / 2);
  }
}

/* Counts the ways to put a queen in each of `rows`, on white squares (shade 0) or black ones (shade
 * 1), in `columns`, with no two attacking each other. `table` gets them by the odd half of the
 * columns that they take. */
void CountColor(int n, int shade, uint32_t rows, uint32_t columns, uint64_t* table) {
  Color color = {.table = table};
  memset(table, 0, sizeof *table << n / 2);
  /* The rows whose queens stand in even columns go first, as they have the fewest choices. */
  for (int parity = 0; parity < 2; ++parity) {
    for (int row = (shade + parity) % 2; row < n; row += 2) {
      if ((rows & Bit(row)) == 0) continue;
      color.row[color.queens] = row;
      color.allowed[color.queens++] = columns & (Mask)0x55555555 << parity;
    }
  }
  PlaceFrom(&color, 0, (Taken){0}, 0);
}

/* ---- The solutions that a turn leaves unchanged ---- */

typedef struct {
  int n;
  int quarters;
  const uint8_t *begin, *end;
  size_t begin_length, end_length;
  uint8_t key[32];
} Turned;

static int Compare(const uint8_t* a, size_t a_length, const uint8_t* b, size_t b_length) {
  const int order = memcmp(a, b, a_length < b_length ? a_length : b_length);
  return order != 0 ? order : (int)a_length - (int)b_length;
}

/* Places a queen and its images. Returns 0 if one of them is attacked. */
static int PlaceImages(const Turned* search, Taken* taken, int first_row, int first_column) {
  int row = first_row;
  int column = first_column;
  do {
    if ((taken->rows & Bit(row)) != 0 || (AttackedIn(*taken, row) & Bit(column)) != 0) return 0;
    *taken = Place(*taken, row, column);
    for (int quarter = 0; quarter < search->quarters; ++quarter) {
      const int old_row = row;
      row = column;
      column = search->n - 1 - old_row;
    }
  } while (row != first_row || column != first_column);
  return 1;
}

static uint64_t CountFrom(Turned* search, size_t length, Taken taken) {
  const int is_full = taken.rows == Bit(search->n) - 1;
  /* A key that is not yet complete may still grow to reach the span. */
  const size_t compared = is_full || length > search->begin_length ? search->begin_length : length;
  if (Compare(search->key, length, search->begin, compared) < 0) return 0;
  if (Compare(search->key, length, search->end, search->end_length) >= 0) return 0;
  if (is_full) return 1;
  const int row = __builtin_ctzll(~taken.rows);
  uint64_t count = 0;
  for (Mask free = (Bit(search->n) - 1) & ~AttackedIn(taken, row); free != 0; free &= free - 1) {
    Taken after = taken;
    search->key[length] = (uint8_t)__builtin_ctzll(free);
    if (PlaceImages(search, &after, row, search->key[length]))
      count += CountFrom(search, length + 1, after);
  }
  return count;
}

/* Counts the solutions that a turn by so many quarters leaves unchanged, and whose keys lie from
 * `begin` up to `end`. */
uint64_t CountTurned(int n, int quarters, const uint8_t* begin, unsigned begin_length,
                     const uint8_t* end, unsigned end_length) {
  Turned search = {n, quarters, begin, end, begin_length, end_length, {0}};
  return CountFrom(&search, 0, (Taken){0});
}
