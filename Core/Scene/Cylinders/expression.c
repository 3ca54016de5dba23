// A recursive-descent parser for
//   sum     = product { ("|" | "-") product }
//   product = factor { "&" factor }
//   factor  = number [ ".." number ] | "all" | "(" sum ")"
#include "Scene/Cylinders/expression.h"

#include "Common/memory.h"

#include <string.h>

// The first three are numbered as in cr_operation.
typedef enum {
  UNION = 1,
  INTERSECTION,
  DIFFERENCE,
  OPEN,
  CLOSE,
  RANGE,
  ALL,
  NUMBER,
  END,
  BAD
} kind;

// Of each kind of token, in any case. The third of an operation is its sign in UTF-8.
static const char *const spellings[NUMBER][6] = {
    [UNION] = {"|", "+", "\xe2\x88\xaa", "union", "or"},
    [INTERSECTION] = {"&", "*", "\xe2\x88\xa9", "intersection", "and"},
    [DIFFERENCE] = {"-", "\\", "\xe2\x88\x92", "difference", "minus"},
    [OPEN] = {"("},
    [CLOSE] = {")"},
    [RANGE] = {".."},
    [ALL] = {"all"}};

typedef struct {
  cr_expression *expression;
  const char *text, *start, *end; // all of it, and the current token
  kind kind;
  size_t number, line_count;
  cr_report *report;
} parser;

static bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

// Not tolower(), which follows the locale.
static int lower(char c) {
  return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static bool is_letter(char c) {
  return lower(c) >= 'a' && lower(c) <= 'z';
}

static bool continues_character(char c) {
  return ((unsigned char)c & 0xc0) == 0x80;
}

static size_t match(const char *text, const char *spelling) {
  size_t length = 0;
  for (; spelling[length]; length++)
    if (lower(text[length]) != spelling[length])
      return 0;
  return is_letter(*spelling) && is_letter(text[length]) ? 0 : length;
}

static void next_token(parser *self) {
  self->end = self->start = self->end + strspn(self->end, " \t\r\n");
  self->kind = !*self->start ? END : is_digit(*self->start) ? NUMBER : BAD;
  for (self->number = 0; is_digit(*self->end); self->end++)
    if (self->number < UINT32_MAX / 10)
      self->number = 10 * self->number + (size_t)(*self->end - '0');
    else
      self->number = SIZE_MAX;
  for (kind tried = UNION; tried < NUMBER; tried++)
    for (const char *const *text = spellings[tried]; *text && self->kind == BAD; text++) {
      self->end += match(self->start, *text);
      self->kind = self->end > self->start ? tried : BAD;
    }
  if (self->kind == BAD)
    do
      self->end++;
    while (continues_character(*self->end) || (is_letter(*self->start) && is_letter(*self->end)));
}

// In characters, from 1.
static size_t position_of(const parser *self, const char *place) {
  size_t position = 1;
  for (const char *c = self->text; c < place; c++)
    position += !continues_character(*c);
  return position;
}

#define FAIL_AT(self, place, status, format, ...)                                                  \
  CR_FAIL((self)->report, status, "Expression, at position %zu: " format,                          \
          position_of(self, place), __VA_ARGS__)

static int token_width(const parser *self) {
  return self->end - self->start < 24 ? (int)(self->end - self->start) : 24;
}

static cr_status refuse(const parser *self, const char *expected) {
  if (self->kind == END)
    return FAIL_AT(self, self->start, CR_BAD_INPUT, "expected %s, but the text ends.", expected);
  return FAIL_AT(self, self->start, CR_BAD_INPUT, "expected %s, not '%.*s'.", expected,
                 token_width(self), self->start);
}

static cr_status add_term(parser *self, cr_set_term term) {
  cr_expression *e = self->expression;
  CR_TRY(CR_RESERVE(e->terms, e->capacity, e->count + 1, self->report));
  e->terms[e->count++] = term;
  return CR_OK;
}

static cr_status add_operand(parser *self, cr_line_range range) {
  cr_expression *e = self->expression;
  CR_TRY(CR_RESERVE(e->ranges, e->range_capacity, e->range_count + 1, self->report));
  e->ranges[e->range_count] = range;
  return add_term(self,
                  (cr_set_term){CR_OPERAND, .first_range = e->range_count++, .range_count = 1});
}

// Of the term `left`, and the last one. A | b | c is A | (b | c), and A - b - c is A - (b | c).
static cr_status add_operation(parser *self, cr_operation operation, size_t left) {
  cr_expression *e = self->expression;
  cr_set_term *terms = e->terms;
  const size_t right = e->count - 1;
  const bool chained = operation != CR_INTERSECTION && terms[left].operation == operation;
  cr_set_term *neighbour = &terms[left - chained];
  if ((chained || operation == CR_UNION) && neighbour->operation == CR_OPERAND &&
      terms[right].operation == CR_OPERAND) {
    neighbour->range_count += terms[--e->count].range_count;
    return CR_OK;
  }
  if (e->count >= CR_MAX_TERMS)
    return FAIL_AT(self, self->start, CR_TOO_LARGE, "there are more than the limit of %d operands.",
                   CR_MAX_OPERANDS);
  terms[left].parent = terms[right].parent = (uint32_t)e->count;
  return add_term(self, (cr_set_term){operation, (uint32_t)left});
}

static cr_status take_line(parser *self, size_t *line) {
  if (self->kind != NUMBER)
    return refuse(self, "the number of a line");
  if (self->number >= self->line_count)
    return FAIL_AT(self, self->start, CR_BAD_INPUT,
                   "there is no line %.*s. There are %zu, numbered from 0.", token_width(self),
                   self->start, self->line_count);
  *line = self->number;
  next_token(self);
  return CR_OK;
}

static cr_status parse_lines(parser *self) {
  if (self->kind == ALL) {
    next_token(self);
    return add_operand(self, (cr_line_range){0, self->line_count});
  }
  const char *start = self->start;
  size_t first = 0;
  CR_TRY(take_line(self, &first));
  size_t last = first;
  if (self->kind == RANGE) {
    next_token(self);
    CR_TRY(take_line(self, &last));
  }
  if (last < first)
    return FAIL_AT(self, start, CR_BAD_INPUT, "the range %zu..%zu runs backwards.", first, last);
  return add_operand(self, (cr_line_range){first, last + 1});
}

static cr_status parse_chain(parser *self, int depth, bool product);

static cr_status parse_factor(parser *self, int depth) {
  if (self->kind != OPEN)
    return parse_lines(self);
  if (depth == CR_MAX_NESTING)
    return FAIL_AT(self, self->start, CR_TOO_LARGE,
                   "brackets are nested deeper than the limit of %d.", CR_MAX_NESTING);
  next_token(self);
  CR_TRY(parse_chain(self, depth + 1, false));
  if (self->kind != CLOSE)
    return refuse(self, "|, &, - or a closing bracket");
  next_token(self);
  return CR_OK;
}

static cr_status parse_chain(parser *self, int depth, bool product) {
  CR_TRY(product ? parse_factor(self, depth) : parse_chain(self, depth, true));
  while (product ? self->kind == INTERSECTION : self->kind == UNION || self->kind == DIFFERENCE) {
    const cr_operation operation = (cr_operation)self->kind;
    const size_t left = self->expression->count - 1;
    next_token(self);
    CR_TRY(product ? parse_factor(self, depth) : parse_chain(self, depth, true));
    CR_TRY(add_operation(self, operation, left));
  }
  return CR_OK;
}

cr_status cr_expression_parse(cr_expression *expression, const char *text, size_t line_count,
                              cr_report *report) {
  *expression = (cr_expression){0};
  text = text ? text : "";
  parser self = {expression, text, text, text, .line_count = line_count, .report = report};
  next_token(&self);
  if (self.kind == END)
    return add_operand(&self, (cr_line_range){0, line_count});
  CR_TRY(parse_chain(&self, 0, false));
  return self.kind == END ? CR_OK : refuse(&self, "|, & or -");
}

void cr_expression_release(cr_expression *expression) {
  CR_FREE(expression->terms, expression->ranges);
  *expression = (cr_expression){0};
}

void cr_expression_set(const cr_expression *expression, uint8_t *values, size_t operand,
                       bool value) {
  for (size_t at = operand; values[at] != value;) {
    values[at] = value;
    if (at + 1 == expression->count)
      return;
    at = expression->terms[at].parent;
    const cr_set_term *term = &expression->terms[at];
    value = cr_operation_apply(term->operation, values[term->left], values[at - 1]);
  }
}
