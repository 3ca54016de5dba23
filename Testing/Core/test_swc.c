#include "fixtures.h"

#include "cellray/cylinders.h"

#include <stdio.h>

enum { MOST_NODES = 24, ROOM = 32768 };

// Node n has the id 3 n + 1. Its numbers are eighths, which every spelling gives exactly.
typedef struct {
  size_t count;
  int parents[MOST_NODES];
  double numbers[MOST_NODES][4];
} forest;

typedef struct {
  size_t size;
  char bytes[ROOM];
} file;

static size_t pick(uint64_t *seed, size_t count) {
  return (size_t)(random_number(seed) * (double)count);
}

static forest grow(uint64_t *seed) {
  forest trees = {1 + pick(seed, MOST_NODES)};
  for (size_t node = 0; node < trees.count; node++) {
    trees.parents[node] = (int)(pick(seed, 2) ? node : pick(seed, node + 1)) - 1;
    for (int k = 0; k < 4; k++)
      trees.numbers[node][k] = (double)pick(seed, 16000) / 8 - (k < 3 ? 1000 : 0);
  }
  return trees;
}

static void append(file *self, const char *text) {
  self->size = (size_t)(stpcpy(self->bytes + self->size, text) - self->bytes);
}

static void append_number(file *self, double number, bool scientific, char mark) {
  char text[32];
  (void)snprintf(text, sizeof text, scientific ? "%.8E" : "%.9g", number);
  char *point = strchr(text, '.');
  if (point)
    *point = mark;
  append(self, text);
}

// Widens ASCII to UTF-16 or -32.
static void encode(file *self, size_t width, bool big_endian, bool marked) {
  const file plain = *self;
  self->size = 0;
  for (size_t at = !marked; at <= plain.size; at++) {
    const uint32_t character = at ? (uint8_t)plain.bytes[at - 1] : 0xfeff;
    for (size_t i = 0; i < width; i++)
      self->bytes[self->size++] = (char)(character >> 8 * (big_endian ? width - 1 - i : i));
  }
}

static void save(const forest *trees, uint64_t *seed, file *saved) {
  static const char *const separators[] = {",", ", ", " , ", " ", "\t", "   ", " \t", ";", "; "};
  static const char *const line_ends[] = {"\n", "\r\n", "\r", " \n\n", " # 1, 2\n"};
  static const char *const header[] = {"n", "Type", "X", "Y", "Z", "radius", "parent_id"};
  const size_t style = pick(seed, COUNT(separators)), extras = pick(seed, 3);
  const char *line_end = line_ends[pick(seed, COUNT(line_ends))];
  const char mark = style > 2 && pick(seed, 2) ? ',' : '.';
  const bool scientific = pick(seed, 3) == 0;
  saved->size = 0;
  append(saved, pick(seed, 2) ? "# 1 1 0 0 0 1 -1\n" : "");
  for (size_t k = pick(seed, 2) * COUNT(header); k < COUNT(header); k++) {
    append(saved, header[k]);
    append(saved, k + 1 < COUNT(header) ? separators[style] : line_end);
  }
  // A prime stride shuffles the rows.
  for (size_t i = 0, stride = pick(seed, 2) ? 1 : 29; i < trees->count; i++) {
    const size_t node = (i + 1) * stride % trees->count;
    const double *numbers = trees->numbers[node];
    const int parent = trees->parents[node];
    const double row[] = {
        3.0 * (double)node + 1,           2,   numbers[0], numbers[1], numbers[2], numbers[3],
        parent < 0 ? -1 : 3 * parent + 1, 0.5, 7};
    for (size_t k = 0; k < 7 + extras; k++) {
      append_number(saved, row[k], scientific, mark);
      append(saved, k + 1 < 7 + extras ? separators[style] : line_end);
    }
  }
  if (pick(seed, 3) == 0)
    encode(saved, (size_t)2 << pick(seed, 2), pick(seed, 2), pick(seed, 2));
}

static cr_status parse(const file *saved, cr_swc *swc, cr_report *report) {
  void *tight = malloc(saved->size + !saved->size); // so that reading past its end shows
  const cr_status status =
      cr_swc_parse(memcpy(tight, saved->bytes, saved->size), saved->size, swc, report);
  free(tight);
  return status;
}

// As the lines give them. No node may have two.
static void find_parents(const cr_swc *swc, int *parents) {
  for (size_t node = 0; node < swc->node_count; node++)
    parents[node] = -1;
  for (size_t line = 0; line < swc->lines.count; line++)
    for (int64_t at = swc->lines.offsets[line] + 1; at < swc->lines.offsets[line + 1]; at++) {
      assert_in_range(swc->nodes[at], 0, swc->node_count - 1);
      assert_int_equal(parents[swc->nodes[at]], -1);
      parents[swc->nodes[at]] = (int)swc->nodes[at - 1];
    }
  for (int64_t at = 0; at < swc->lines.offsets[swc->lines.count]; at++) {
    assert_memory_equal(swc->lines.points + 3 * at, swc->points + 3 * swc->nodes[at],
                        sizeof(double[3]));
    assert_near(swc->lines.radii[at], swc->radii[swc->nodes[at]], 0);
  }
}

TEST(random_forests_read_the_same_however_they_are_saved) {
  uint64_t seed = 1;
  for (int trial = 0; trial < 3000; trial++) {
    const forest trees = grow(&seed);
    static file saved;
    save(&trees, &seed, &saved);
    cr_swc swc;
    cr_report report = {0};
    if (parse(&saved, &swc, &report) != CR_OK)
      fail_msg("%s in\n%s", report.message, saved.bytes);
    assert_int_equal(swc.node_count, trees.count);
    int parents[MOST_NODES];
    find_parents(&swc, parents);
    assert_memory_equal(parents, trees.parents, trees.count * sizeof *parents);
    for (size_t node = 0; node < trees.count; node++) {
      assert_int_equal(swc.ids[node], 3 * node + 1);
      assert_memory_equal(swc.points + 3 * node, trees.numbers[node], sizeof(double[3]));
      assert_near(swc.radii[node], trees.numbers[node][3], 0);
    }
    cr_swc_release(&swc);
  }
}

static void damage(file *saved, uint64_t *seed) {
  static const char likely[] = "0147-+.,;eE \t\n\r#\"%\xe2\xc2\xff";
  const size_t at = pick(seed, saved->size), kind = pick(seed, 8);
  const size_t length = pick(seed, kind == 0 ? 600 : 3);
  const size_t byte = kind == 1 ? pick(seed, 256) : (size_t)likely[pick(seed, sizeof likely)];
  if (kind == 2) {
    saved->size = at;
  } else if (saved->size) {
    memmove(saved->bytes + at + length, saved->bytes + at + 1, saved->size - at - 1);
    memset(saved->bytes + at, (uint8_t)byte, length);
    saved->size += length - 1;
  }
}

TEST(damaged_files_give_a_forest_or_name_a_line) {
  uint64_t seed = 2;
  int refused = 0, read = 0;
  for (int trial = 0; trial < 15000; trial++) {
    const forest trees = grow(&seed);
    static file saved;
    save(&trees, &seed, &saved);
    for (int slips = 1 + trial % 4; slips > 0; slips--)
      damage(&saved, &seed);
    cr_swc swc;
    cr_report report = {0};
    if (parse(&saved, &swc, &report) != CR_OK) {
      assert_true(!strncmp(report.message, "line ", 5) || strstr(report.message, "no nodes"));
      assert_null(swc.points);
      refused++;
      continue;
    }
    int parents[2 * MOST_NODES];
    assert_in_range(swc.node_count, 1, COUNT(parents));
    find_parents(&swc, parents);
    for (size_t node = 0; node < swc.node_count; node++) {
      assert_true(cr_all_finite(swc.points + 3 * node, 3) && swc.radii[node] >= 0);
      size_t steps = 0;
      for (int at = parents[node]; at >= 0; at = parents[at])
        assert_true(++steps < swc.node_count);
    }
    cr_swc_release(&swc);
    read++;
  }
  assert_true(read > 1000 && refused > 1000);
}

TEST(bad_arguments_are_refused) {
  cr_swc swc = {1};
  assert_refused(cr_swc_parse(NULL, 1, &swc, &report), CR_BAD_INPUT, "bytes");
  assert_int_equal(swc.node_count, 0);
  assert_refused(cr_swc_parse("1", SIZE_MAX, &swc, &report), CR_BAD_INPUT, "size");
  assert_refused(cr_swc_parse("1", 1, NULL, &report), CR_BAD_INPUT, "cr_swc");
  assert_refused(cr_swc_parse(NULL, 0, &swc, &report), CR_BAD_INPUT, "no nodes");
  cr_swc_release(NULL);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(random_forests_read_the_same_however_they_are_saved),
      cmocka_unit_test(damaged_files_give_a_forest_or_name_a_line),
      cmocka_unit_test(bad_arguments_are_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
