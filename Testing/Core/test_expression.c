#include "fixtures.h"

#include "Scene/Cylinders/expression.h"

#include <stdio.h>

// A set of places is a mask: place p lies in line l where bit l of p is set.
enum { LINES = 6, PLACES = 1 << LINES, ROOM = 8192 };

static size_t pick(uint64_t *seed, size_t count) {
  return (size_t)(random_number(seed) * (double)count);
}

static uint64_t places_in(size_t first, size_t end) {
  uint64_t places = 0;
  for (size_t place = 0; place < PLACES; place++)
    for (size_t line = first; line < end; line++)
      places |= (uint64_t)(place >> line & 1) << place;
  return places;
}

// Walks from place to place, as a ray does.
static uint64_t evaluate(const cr_expression *expression) {
  uint8_t *values = calloc(expression->count, 1);
  uint64_t places = 0;
  for (size_t place = 0; place < PLACES; place++) {
    for (size_t number = 0; number < expression->count; number++) {
      const cr_set_term *term = &expression->terms[number];
      bool inside = false;
      for (size_t i = 0; i < term->range_count; i++) {
        const cr_line_range range = expression->ranges[term->first_range + i];
        assert_true(range.first < range.end && range.end <= LINES);
        inside |= (place >> range.first & ((1U << (range.end - range.first)) - 1)) != 0;
      }
      if (term->operation == CR_OPERAND)
        cr_expression_set(expression, values, number, inside);
    }
    places |= (uint64_t)values[expression->count - 1] << place;
  }
  free(values);
  return places;
}

static void append(char **end, const char *text) {
  *end = stpcpy(*end, text);
}

// Writes a random expression with few more brackets than it needs, and returns its places. Where
// `binding` is 1 it must be a product, and where it is 2 a factor.
static uint64_t invent(uint64_t *seed, int depth, int binding, char **end) {
  static const char *const signs[3][3] = {
      {"|", " + ", " OR "}, {"-", "\xe2\x88\x92", "\tminus "}, {"&", "*", " \xe2\x88\xa9 "}};
  if (depth == 0 || pick(seed, 5) == 0) {
    const size_t first = pick(seed, LINES);
    const size_t last = pick(seed, 4) ? first : first + pick(seed, LINES - first);
    *end +=
        last > first ? snprintf(*end, 8, "%zu..%zu", first, last) : snprintf(*end, 8, "%zu", first);
    return places_in(first, last + 1);
  }
  const size_t operation = pick(seed, 3);
  const int own = operation == 2;
  const bool brackets = own < binding || pick(seed, 8) == 0;
  append(end, brackets ? "(" : "");
  const uint64_t left = invent(seed, depth - 1, own, end);
  append(end, signs[operation][pick(seed, 3)]);
  const uint64_t right = invent(seed, depth - 1, own + 1, end);
  append(end, brackets ? ")" : "");
  return operation == 0 ? left | right : operation == 1 ? left & ~right : left & right;
}

TEST(random_expressions_mean_what_they_say) {
  uint64_t seed = 1;
  for (int trial = 0; trial < 3000; trial++) {
    char text[ROOM], *end = text;
    const uint64_t expected = invent(&seed, 1 + trial % 6, 0, &end);
    cr_expression expression;
    assert_ok(cr_expression_parse(&expression, text, LINES, NULL));
    if (evaluate(&expression) != expected)
      fail_msg("'%s' is misread", text);
    cr_expression_release(&expression);
  }
}

TEST(damaged_expressions_are_read_or_refused_with_a_position) {
  static const char likely[] = "()|&-.0569 al%\xe2\x88";
  uint64_t seed = 2;
  int refused = 0, read = 0;
  for (int trial = 0; trial < 30000; trial++) {
    char text[ROOM], *end = text;
    invent(&seed, trial % 4, 0, &end);
    for (int slips = 1 + trial % 3; slips > 0; slips--)
      text[pick(&seed, (size_t)(end - text))] =
          (char)(pick(&seed, 3) ? (size_t)likely[pick(&seed, sizeof likely)] : pick(&seed, 256));
    char *tight = strdup(text); // so that reading past its end shows
    cr_expression expression;
    cr_report report = {0};
    if (cr_expression_parse(&expression, tight, LINES, &report) == CR_OK) {
      assert_false(evaluate(&expression) & 1); // no matter lies outside every line
      read++;
    } else {
      const char *place = strstr(report.message, "at position ");
      assert_non_null(place);
      assert_in_range(strtoul(place + strlen("at position "), NULL, 10), 1, strlen(text) + 1);
      refused++;
    }
    cr_expression_release(&expression);
    free(tight);
  }
  assert_true(read > 1000 && refused > 1000);
}

static cr_status parse_repeated(const char *before, const char *after, int count,
                                cr_report *report) {
  char *text = malloc((size_t)count * (strlen(before) + strlen(after)) + 2), *end = text;
  for (int i = 0; i <= 2 * count; i++)
    append(&end, i < count ? before : i == count ? "0" : after);
  cr_expression expression;
  const cr_status status = cr_expression_parse(&expression, text, LINES, report);
  cr_expression_release(&expression);
  free(text);
  return status;
}

TEST(the_limits_are_as_stated) {
  assert_ok(parse_repeated("(1&", ")", 64, NULL));
  assert_refused(parse_repeated("(", ")", 65, &report), CR_TOO_LARGE, "position 65");
  assert_ok(parse_repeated("1&", "", 999, NULL));
  assert_refused(parse_repeated("1&", "", 1000, &report), CR_TOO_LARGE, "1000 operands");
  assert_ok(parse_repeated("1|", "-2", 100000, NULL));
  assert_refused(parse_repeated("9", "", 50, &report), CR_BAD_INPUT, "there is no line 999");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(random_expressions_mean_what_they_say),
      cmocka_unit_test(damaged_expressions_are_read_or_refused_with_a_position),
      cmocka_unit_test(the_limits_are_as_stated)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
