// The characters and numbers of a table, whatever program and locale saved it.
#include "Scene/Cylinders/swc.h"

#include "Common/memory.h"
#include "Common/report.h"
#include "cellray/data.h"

#include <inttypes.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

typedef struct {
  const char *start, *end;
} cr_word;

typedef struct {
  size_t width; // bytes
  bool big_endian;
} encoding;

// By the byte-order mark, or else by the zeros of the first character, which is ASCII.
static encoding detect(const unsigned char *bytes, size_t size) {
  if (size >= 4 && !bytes[0] && !bytes[1])
    return (encoding){4, true};
  if (size >= 4 && !bytes[2] && !bytes[3])
    return (encoding){4, false};
  if (size >= 2 && (!bytes[0] || (bytes[0] == 0xfe && bytes[1] == 0xff)))
    return (encoding){2, true};
  if (size >= 2 && (!bytes[1] || (bytes[0] == 0xff && bytes[1] == 0xfe)))
    return (encoding){2, false};
  return (encoding){1};
}

// Only those few characters beyond ASCII that may stand between or in numbers need to be right.
static uint32_t take_character(const unsigned char *bytes, size_t size, encoding code, size_t *at) {
  const unsigned char *next = bytes + *at;
  uint32_t value = 0;
  for (size_t i = 0; i < code.width; i++)
    value = value << 8 | next[code.big_endian ? i : code.width - 1 - i];
  *at += code.width;
  const size_t more = code.width > 1 ? 0 : value == 0xc2 ? 1 : value >> 4 == 0xe ? 2 : 0;
  if (!more || *at + more > size || next[1] >> 6 != 2 || next[more] >> 6 != 2)
    return value;
  *at += more;
  return more == 1 ? next[1] : (value & 15) << 12 | (next[1] & 63U) << 6 | (next[2] & 63U);
}

static char simplify(uint32_t character) {
  switch (character) {
  case 0x1a: // the end of a file, for DOS
  case 0xa0:
  case 0x200b:
  case 0x202f:
  case 0x3000:
  case 0xfeff:
  case '\f': return ' ';
  case 0x2212: return '-';
  case '\r':
  case '\n': return '\n';
  case '\t': return '\t';
  default: return (char)(character >= ' ' && character < 127 ? character : '?');
  }
}

static cr_status cr_text_decode(const unsigned char *bytes, size_t size, char **text,
                                cr_report *report) {
  const encoding code = detect(bytes, size);
  CR_TRY(CR_ALLOCATE(*text, size / code.width + 1, report));
  char *next = *text;
  for (size_t at = 0, before = 0; at + code.width <= size;) {
    const uint32_t character = take_character(bytes, size, code, &at);
    if (character != '\n' || before != '\r')
      *next++ = simplify(character);
    before = character;
  }
  return CR_OK;
}

static bool is_digit(const char *at, cr_word word) {
  return at < word.end && *at >= '0' && *at <= '9';
}

static bool take(const char **at, cr_word word, const char *choices) {
  const bool found = *at < word.end && strchr(choices, **at);
  *at += found;
  return found;
}

// strtod() is given the digits without their mark, which is all of a number that a locale changes.
static bool cr_word_to_number(cr_word word, double *number, char *mark) {
  enum { MOST_DIGITS = 400 };
  char plain[MOST_DIGITS + 32];
  if (word.end - word.start > MOST_DIGITS)
    return false;
  const char *at = word.start;
  plain[0] = take(&at, word, "+-") && at[-1] == '-' ? '-' : '+';
  size_t length = 1;
  long exponent = 0;
  *mark = 0;
  for (;;)
    if (is_digit(at, word)) {
      plain[length++] = *at++;
      exponent -= *mark != 0;
    } else if (!*mark && take(&at, word, ".,")) {
      *mark = at[-1];
    } else {
      break;
    }
  if (take(&at, word, "eEdD")) {
    const long sign = take(&at, word, "+-") && at[-1] == '-' ? -1 : 1;
    long power = 0;
    if (!is_digit(at, word))
      return false;
    for (; is_digit(at, word); at++)
      power = power < 100000 ? 10 * power + (*at - '0') : power;
    exponent += sign * power;
  }
  if (length == 1 || at != word.end)
    return false;
  (void)snprintf(plain + length, sizeof plain - length, "e%ld", exponent);
  *number = strtod(plain, NULL);
  return true;
}

// The rows of an SWC file, each checked by itself.

typedef struct {
  int64_t id, type, parent;
  double point[3], radius;
  size_t line; // of the file, from 1
} cr_swc_row;

// Zero it to start, and free() the rows.
typedef struct {
  cr_swc_row *rows;
  size_t count, capacity;
} cr_swc_rows;

enum { ID, TYPE, X, Y, Z, RADIUS, PARENT, COLUMNS, MOST_WORDS = 64 };
#define MOST_ID 9007199254740992.0

static const char *const names[COLUMNS] = {"id", "type", "x", "y", "z", "radius", "parent"};

// What a header may call each column, by its letters alone.
static const char *const aliases[COLUMNS] = {
    " id n index node nodeid pointno sample sampleid samplenumber ",
    " type t label structure structureid structureidentifier ",
    " x xmm xum xposition ",
    " y ymm yum yposition ",
    " z zmm zum zposition ",
    " radius r radiusmm radiusum ",
    " parent p pid parentid parentnode parentsample "};

typedef struct {
  cr_swc_rows *rows;
  cr_report *report;
  size_t line;
  cr_word words[MOST_WORDS];
  size_t word_count;
  size_t places[COLUMNS]; // among the words
  size_t tabs;            // in each line, if the file is parted by single tabs
  char mark;              // the first decimal mark
  size_t mark_line;
} reader;

static bool is_blank(char c) {
  return c == ' ' || c == '\t';
}

static cr_word trim(cr_word word) {
  while (word.start < word.end && (is_blank(*word.start) || strchr("\"'", *word.start)))
    word.start++;
  while (word.start < word.end && (is_blank(word.end[-1]) || strchr("\"'", word.end[-1])))
    word.end--;
  return word;
}

// A space stands for any run of blanks. Quotes hide a separator.
static void split(reader *self, cr_word line, char separator) {
  self->word_count = 0;
  bool quoted = false;
  for (const char *at = line.start, *start = at; at <= line.end && self->word_count < MOST_WORDS;
       at++) {
    if (at < line.end) {
      quoted ^= *at == '"';
      if (quoted || (separator == ' ' ? !is_blank(*at) : *at != separator))
        continue;
    }
    if (separator != ' ' || at > start)
      self->words[self->word_count++] = trim((cr_word){start, at});
    start = at + 1;
  }
}

static bool is_number(cr_word word) {
  double number;
  char mark;
  return cr_word_to_number(word, &number, &mark);
}

static size_t count_numbers(const reader *self) {
  size_t count = 0;
  for (size_t i = 0; i < self->word_count; i++)
    count += is_number(self->words[i]);
  return count;
}

static bool has_every_column(const reader *self) {
  for (int column = 0; column < COLUMNS; column++) {
    if (self->places[column] >= self->word_count)
      return false;
    const cr_word word = self->words[self->places[column]];
    if (!is_number(word) || *word.start == ',' || word.end[-1] == ',')
      return false;
  }
  return true;
}

static size_t count_character(cr_word line, char wanted) {
  size_t count = 0;
  for (const char *at = line.start; at < line.end; at++)
    count += *at == wanted;
  return count;
}

// A comma may part two numbers, or be in one. The separator is the first that gives a whole row, or
// else the one that gives the most numbers, or the most words.
static void find_words(reader *self, cr_word line) {
  // Several tabs may align a column. But in a row with as many tabs as the others, they are an
  // empty cell, and skipping it would move the next ones.
  const bool tabular = self->tabs && count_character(line, '\t') == self->tabs;
  split(self, line, tabular ? '\t' : ' ');
  if (tabular || (self->rows->count && !count_character(line, ',') && !count_character(line, ';') &&
                  !count_character(line, '|')))
    return;
  char best = ' ';
  size_t most = 0;
  for (const char *separator = " ;,\t|"; *separator; separator++) {
    split(self, line, *separator);
    if (has_every_column(self))
      return;
    const size_t score = count_numbers(self) * MOST_WORDS + self->word_count;
    best = score > most ? *separator : best;
    most = score > most ? score : most;
  }
  split(self, line, best);
}

// Whether single tabs part the line's words.
static bool is_tabular(const reader *self, cr_word line) {
  reader other = *self;
  split(&other, line, '\t');
  return self->word_count >= COLUMNS && other.word_count >= self->word_count &&
         !memcmp(other.words, self->words, COLUMNS * sizeof *self->words);
}

static bool is_named(cr_word word, int column) {
  char name[32] = " ";
  size_t length = 1;
  for (const char *at = word.start; at < word.end && length + 2 < sizeof name; at++)
    if ((*at | 32) >= 'a' && (*at | 32) <= 'z')
      name[length++] = (char)(*at | 32);
  name[length] = ' ';
  return strstr(aliases[column], name) != NULL;
}

// A header that names all seven columns gives their order.
static void read_header(reader *self) {
  size_t places[COLUMNS];
  for (int column = 0; column < COLUMNS; column++) {
    size_t *place = &places[column];
    for (*place = 0; *place < self->word_count && !is_named(self->words[*place], column);)
      ++*place;
    if (*place == self->word_count)
      return;
  }
  memcpy(self->places, places, sizeof places);
}

#define FAIL_AT(self, format, ...)                                                                 \
  CR_FAIL((self)->report, CR_BAD_INPUT, "line %zu: " format, (self)->line, __VA_ARGS__)

static cr_status read_value(reader *self, int column, double *value) {
  const cr_word word = self->words[self->places[column]];
  const int width = word.end - word.start < 40 ? (int)(word.end - word.start) : 40;
  const bool whole = column < X || column == PARENT;
  const char *problem = NULL;
  char mark = 0;
  if (!cr_word_to_number(word, value, &mark))
    problem = "is not a number";
  else if (fabs(*value) > (whole ? MOST_ID : CR_MAX_COORDINATE))
    problem = "is too large";
  else if (whole && *value != floor(*value))
    problem = "is not a whole number";
  else if ((column == RADIUS || column == ID) && *value < 0)
    problem = "is negative";
  if (problem)
    return FAIL_AT(self, "the %s '%.*s' %s.", names[column], width, word.start, problem);
  if (mark && self->mark && mark != self->mark)
    return FAIL_AT(self,
                   "the %s '%.*s' has another decimal mark than '%c' in line %zu. Write numbers "
                   "with one mark, and without separators of thousands.",
                   names[column], width, word.start, self->mark, self->mark_line);
  if (mark && !self->mark) {
    self->mark = mark;
    self->mark_line = self->line;
  }
  return CR_OK;
}

static cr_status read_row(reader *self) {
  double values[COLUMNS];
  for (int column = 0; column < COLUMNS; column++)
    if (self->places[column] >= self->word_count)
      return FAIL_AT(
          self,
          "the row is short: it lacks the %s. A row has id, type, x, y, z, radius and parent.",
          names[column]);
  for (int column = 0; column < COLUMNS; column++)
    CR_TRY(read_value(self, column, &values[column]));
  cr_swc_rows *rows = self->rows;
  CR_TRY(CR_RESERVE(rows->rows, rows->capacity, rows->count + 1, self->report));
  rows->rows[rows->count++] =
      (cr_swc_row){(int64_t)values[ID],     (int64_t)values[TYPE],
                   (int64_t)values[PARENT], {values[X], values[Y], values[Z]},
                   values[RADIUS],          self->line};
  return CR_OK;
}

// Titles and a header may come first. A row with a slip in it is neither. A table without names may
// have been saved with its columns' numbers, from 0.
static bool is_heading(const reader *self) {
  bool counts = self->word_count >= COLUMNS;
  for (int column = 0; counts && column < COLUMNS; column++) {
    const cr_word word = self->words[column];
    counts = word.end - word.start == 1 && *word.start == '0' + column;
  }
  return counts || (!is_number(self->words[0]) && count_numbers(self) < COLUMNS - 2);
}

static cr_status cr_swc_read_rows(const char *text, cr_swc_rows *rows, cr_report *report) {
  reader self = {rows, report, .places = {ID, TYPE, X, Y, Z, RADIUS, PARENT}};
  cr_loop loop = {report, 0, 0.9, strlen(text)};
  for (const char *at = text; *at; at += *at == '\n') {
    if (!cr_loop_continues(&loop, (size_t)(at - text)))
      return CR_CANCELLED;
    const cr_word line = {at, at + strcspn(at, "#\n")};
    at = line.end + strcspn(line.end, "\n");
    self.line++;
    if (line.start + strspn(line.start, " \t,;|\"") >= line.end)
      continue;
    find_words(&self, line);
    if (!rows->count && is_tabular(&self, line))
      self.tabs = count_character(line, '\t');
    if (!rows->count && is_heading(&self))
      read_header(&self);
    else
      CR_TRY(read_row(&self));
  }
  if (!rows->count)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "there are no nodes: no row has id, type, x, y, z, radius and parent.");
  return CR_OK;
}

// From the rows of an SWC file to its trees.

#define NONE SIZE_MAX

typedef struct {
  size_t parent, child; // any one child
  size_t child_count;
  size_t walk; // the number plus one of the node whose walk to the root came by first
} node;

static int by_id(const void *a, const void *b) {
  const cr_swc_row *first = a, *second = b;
  return (first->id > second->id) - (first->id < second->id);
}

static int by_id_and_line(const void *a, const void *b) {
  const cr_swc_row *first = a, *second = b;
  return first->id != second->id ? by_id(a, b)
                                 : (first->line > second->line) - (first->line < second->line);
}

static cr_status link_parents(const cr_swc_rows *table, node *nodes, cr_report *report) {
  const cr_swc_row *rows = table->rows;
  // Some programs count from 1, and give a root the parent 0.
  int64_t none = rows[0].id > 0 ? 0 : -1;
  for (size_t i = 0; i < table->count; i++) {
    none = rows[i].parent == -1 ? -1 : none;
    if (i && rows[i].id == rows[i - 1].id)
      return CR_FAIL(report, CR_BAD_INPUT, "line %zu: the id %" PRId64 " is also that of line %zu.",
                     rows[i].line, rows[i].id, rows[i - 1].line);
  }
  for (size_t i = 0; i < table->count; i++) {
    nodes[i].parent = NONE;
    if (rows[i].parent == none)
      continue;
    const cr_swc_row *parent =
        bsearch(&(cr_swc_row){rows[i].parent}, rows, table->count, sizeof *rows, by_id);
    if (!parent)
      return CR_FAIL(report, CR_BAD_INPUT,
                     "line %zu: the parent %" PRId64 " is missing: no row has that id.",
                     rows[i].line, rows[i].parent);
    nodes[i].parent = (size_t)(parent - rows);
    nodes[nodes[i].parent].child = i;
    nodes[nodes[i].parent].child_count++;
  }
  return CR_OK;
}

static cr_status refuse_cycles(const cr_swc_rows *table, node *nodes, cr_report *report) {
  for (size_t start = 0; start < table->count; start++) {
    size_t at = start;
    for (; at != NONE && !nodes[at].walk; at = nodes[at].parent)
      nodes[at].walk = start + 1;
    if (at != NONE && nodes[at].walk == start + 1)
      return CR_FAIL(report, CR_BAD_INPUT,
                     "line %zu: the node %" PRId64
                     " is its own ancestor: the parents form a cycle.",
                     table->rows[at].line, table->rows[at].id);
  }
  return CR_OK;
}

static cr_status write_trees(const cr_swc_rows *table, const node *nodes, cr_swc *swc,
                             cr_report *report) {
  const size_t count = swc->node_count = table->count;
  CR_TRY(CR_ALLOCATE(swc->points, 3 * count, report));
  CR_TRY(CR_ALLOCATE(swc->radii, count, report));
  CR_TRY(CR_ALLOCATE(swc->ids, count, report));
  CR_TRY(CR_ALLOCATE(swc->types, count, report));
  CR_TRY(CR_ALLOCATE(swc->offsets, count + 1, report));
  CR_TRY(CR_ALLOCATE(swc->nodes, 2 * count, report));
  CR_TRY(CR_ALLOCATE(swc->lone, count, report));
  int64_t length = 0;
  for (size_t i = 0; i < count; i++) {
    const cr_swc_row *row = &table->rows[i];
    memcpy(swc->points + 3 * i, row->point, sizeof row->point);
    swc->radii[i] = row->radius;
    swc->ids[i] = row->id;
    swc->types[i] = row->type;
    const size_t parent = nodes[i].parent;
    if (parent == NONE && !nodes[i].child_count)
      swc->lone[swc->lone_count++] = (int64_t)i;
    if (parent == NONE || (nodes[parent].parent != NONE && nodes[parent].child_count == 1))
      continue;
    swc->nodes[length++] = (int64_t)parent;
    for (size_t at = i; at != NONE; at = nodes[at].child_count == 1 ? nodes[at].child : NONE)
      swc->nodes[length++] = (int64_t)at;
    swc->offsets[++swc->line_count] = length;
  }
  return CR_OK;
}

static cr_status build(cr_swc_rows *table, node **nodes, cr_swc *swc, cr_report *report) {
  qsort(table->rows, table->count, sizeof *table->rows, by_id_and_line);
  CR_TRY(CR_ALLOCATE(*nodes, table->count, report));
  CR_TRY(link_parents(table, *nodes, report));
  CR_TRY(refuse_cycles(table, *nodes, report));
  return write_trees(table, *nodes, swc, report);
}

cr_status cr_swc_parse(const void *bytes, size_t size, cr_swc *swc, cr_report *report) {
  *swc = (cr_swc){0};
  char *text = NULL;
  CR_TRY(cr_text_decode(bytes, size, &text, report));
  cr_swc_rows table = {0};
  node *nodes = NULL;
  cr_status status = cr_swc_read_rows(text, &table, report);
  free(text);
  if (status == CR_OK)
    status = build(&table, &nodes, swc, report);
  free(nodes);
  free(table.rows);
  if (status != CR_OK)
    cr_swc_release(swc);
  return status;
}

void cr_swc_release(cr_swc *swc) {
  free(swc->points);
  free(swc->radii);
  free(swc->ids);
  free(swc->types);
  free(swc->offsets);
  free(swc->nodes);
  free(swc->lone);
  *swc = (cr_swc){0};
}
