// Reads SWC, whatever program and locale saved it: a row for each node of a forest. The bytes
// become ASCII, its lines become words and then nodes, and the nodes are linked into trees.
#include "Common/memory.h"
#include "Scene/Cylinders/lines.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { ID, TYPE, X, Y, Z, RADIUS, PARENT, COLUMNS, MOST_WORDS = 64, MOST_DIGITS = 400 };
#define MOST_ID 9007199254740992.0 // 2^53

static const char *const names[COLUMNS] = {"id", "type", "x", "y", "z", "radius", "parent"};

// What a header may call each column: its letters alone, in lower case and between spaces. So
// "X (mm)" is looked for as " xmm ".
static const char *const aliases[COLUMNS] = {
    " id n index node nodeid pointno sample sampleid samplenumber ",
    " type t label structure structureid structureidentifier ",
    " x xmm xum xposition ",
    " y ymm yum yposition ",
    " z zmm zum zposition ",
    " radius r radiusmm radiusum ",
    " parent p pid parentid parentnode parentsample "};

typedef struct {
  const char *start, *end;
} substring;

typedef struct node {
  int64_t id, type, parent_id;
  double point[3], radius;
  size_t line;                 // of the file, from 1
  struct node *parent, *child; // any one child
  const struct node *walk;     // the node whose walk to the root came by first
  size_t child_count;
} node;

typedef struct {
  cr_report *report;
  char *text;
  node *nodes;
  size_t count, capacity;
  size_t line, word_count;
  substring words[MOST_WORDS];
  size_t places[COLUMNS]; // among the words
  size_t tabs;            // in each line, if the file is parted by single tabs
  char mark;              // the first decimal mark
  size_t mark_line;
} reader;

// Only those few characters beyond ASCII that may stand between or in numbers need to be right.
static char to_ascii(uint32_t character) {
  // The end of a file for DOS, a form feed, the byte-order mark, and the spaces of Unicode.
  static const uint32_t blanks[] = {0x1a, '\f', 0xfeff, 0xa0, 0x200b, 0x202f, 0x3000};
  if ((character >= ' ' && character < 127) || character == '\t' || character == '\n')
    return (char)character;
  for (size_t i = 0; i < sizeof blanks / sizeof *blanks; i++)
    if (character == blanks[i])
      return ' ';
  return (char)(character == '\r' ? '\n' : character == 0x2212 ? '-' : '?'); // the minus sign
}

// The encoding shows in the byte-order mark, or else in the zeros of the first character.
static cr_status decode(reader *self, const unsigned char *bytes, size_t size) {
  const bool big_endian = size >= 2 && (!bytes[0] || (bytes[0] == 0xfe && bytes[1] == 0xff));
  const bool little_endian = size >= 2 && (!bytes[1] || (bytes[0] == 0xff && bytes[1] == 0xfe));
  const bool big_32 = size >= 4 && !bytes[0] && !bytes[1];
  const size_t width =
      big_32 || (size >= 4 && !bytes[2] && !bytes[3]) ? 4 : 1 + (big_endian || little_endian);
  const bool forwards = width == 4 ? big_32 : big_endian;
  CR_TRY(CR_ALLOCATE(self->text, size / width + 1, self->report));
  char *end = self->text;
  for (size_t at = 0, before = 0; at + width <= size; at += width) {
    const unsigned char *next = bytes + at;
    uint32_t value = 0;
    for (size_t i = 0; i < width; i++)
      value = value << 8 | next[forwards ? i : width - 1 - i];
    const size_t more = width > 1 ? 0 : value == 0xc2 ? 1 : value >> 4 == 0xe ? 2 : 0; // of UTF-8
    if (more && at + more < size && next[1] >> 6 == 2 && next[more] >> 6 == 2) {
      value = more == 1 ? next[1] : (value & 15) << 12 | (next[1] & 63U) << 6 | (next[2] & 63U);
      at += more;
    }
    if (value != '\n' || before != '\r')
      *end++ = to_ascii(value);
    before = value;
  }
  return CR_OK;
}

// False unless it is a decimal number. `mark` becomes its '.' or ',', or 0. strtod() is given the
// digits without their mark, which is all of a number that a locale changes.
static bool to_number(substring word, double *number, char *mark) {
  char plain[MOST_DIGITS + 32];
  const size_t length = (size_t)(word.end - word.start);
  if (length > MOST_DIGITS)
    return false;
  memcpy(plain, word.start, length);
  plain[length] = 0;
  char *digits = plain + (*plain == '+' || *plain == '-'),
       *point = digits + strspn(digits, "0123456789");
  *mark = (char)(*point == '.' || *point == ',' ? *point : 0);
  const size_t decimals = *mark ? strspn(point + 1, "0123456789") : 0;
  char *end = point + (*mark != 0) + decimals;
  long power = 0;
  if (*end && strchr("eEdD", *end) && strspn(end + 1, "+-0123456789"))
    power = (long)cr_clamp((double)strtol(end + 1, &end, 10), -1e6, 1e6);
  if (*end || point + decimals == digits)
    return false;
  memmove(point, point + 1, decimals);
  (void)snprintf(point + decimals, 32, "e%ld", power - (long)decimals);
  *number = strtod(plain, NULL);
  return true;
}

static bool is_blank(char c) {
  return c == ' ' || c == '\t';
}

static substring trim(substring word) {
  while (word.start < word.end && (is_blank(*word.start) || strchr("\"'", *word.start)))
    word.start++;
  while (word.start < word.end && (is_blank(word.end[-1]) || strchr("\"'", word.end[-1])))
    word.end--;
  return word;
}

// A space stands for any run of blanks. Quotes hide a separator.
static void split(reader *self, substring line, char separator) {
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
      self->words[self->word_count++] = trim((substring){start, at});
    start = at + 1;
  }
}

static bool is_number(substring word) {
  double number;
  char mark;
  return to_number(word, &number, &mark);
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
    const substring word = self->words[self->places[column]];
    if (!is_number(word) || *word.start == ',' || word.end[-1] == ',')
      return false;
  }
  return true;
}

static size_t count_character(substring line, char wanted) {
  size_t count = 0;
  for (const char *at = line.start; at < line.end; at++)
    count += *at == wanted;
  return count;
}

// A comma may part two numbers, or be in one. The separator is the first that gives a whole row, or
// else the one that gives the most numbers, or the most words.
static void find_words(reader *self, substring line) {
  // Several tabs may align a column. But in a row with as many tabs as the others, they are an
  // empty cell, and skipping it would move the next ones.
  const bool tabular = self->tabs && count_character(line, '\t') == self->tabs;
  split(self, line, tabular ? '\t' : ' ');
  if (tabular || (self->count && !count_character(line, ',') && !count_character(line, ';') &&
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
static bool is_tabular(const reader *self, substring line) {
  reader other = *self;
  split(&other, line, '\t');
  return self->word_count >= COLUMNS && other.word_count >= self->word_count &&
         !memcmp(other.words, self->words, COLUMNS * sizeof *self->words);
}

static bool is_named(substring word, int column) {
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

// `where` is the reader or a node.
#define FAIL_AT(where, format, ...)                                                                \
  CR_FAIL(self->report, CR_BAD_INPUT, "line %zu: " format, (where)->line, __VA_ARGS__)

static cr_status read_value(reader *self, int column, double *value) {
  const substring word = self->words[self->places[column]];
  const int width = word.end - word.start < 40 ? (int)(word.end - word.start) : 40;
  const bool whole = column < X || column == PARENT;
  const char *problem = NULL;
  char mark = 0;
  if (!to_number(word, value, &mark))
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
  CR_TRY(CR_RESERVE(self->nodes, self->capacity, self->count + 1, self->report));
  node *added = &self->nodes[self->count++];
  *added = (node){(int64_t)values[ID], (int64_t)values[TYPE], (int64_t)values[PARENT],
                  .radius = values[RADIUS], self->line};
  memcpy(added->point, values + X, sizeof added->point);
  return CR_OK;
}

// Titles and a header may come first. A row with a slip in it is neither. A table without names may
// have been saved with its columns' numbers, from 0.
static bool is_heading(const reader *self) {
  bool counts = self->word_count >= COLUMNS;
  for (int column = 0; counts && column < COLUMNS; column++) {
    const substring word = self->words[column];
    counts = word.end - word.start == 1 && *word.start == '0' + column;
  }
  return counts || (!is_number(self->words[0]) && count_numbers(self) < COLUMNS - 2);
}

static cr_status read_rows(reader *self) {
  cr_loop loop = {self->report, 0, 0.9, strlen(self->text)};
  for (const char *at = self->text; *at; at += *at == '\n') {
    if (!cr_loop_continues(&loop, (size_t)(at - self->text)))
      return CR_CANCELLED;
    const substring line = {at, at + strcspn(at, "#\n")};
    at = line.end + strcspn(line.end, "\n");
    self->line++;
    if (line.start + strspn(line.start, " \t,;|\"") >= line.end)
      continue;
    find_words(self, line);
    if (!self->count && is_tabular(self, line))
      self->tabs = count_character(line, '\t');
    if (!self->count && is_heading(self))
      read_header(self);
    else
      CR_TRY(read_row(self));
  }
  if (!self->count)
    return CR_FAIL(self->report, CR_BAD_INPUT,
                   "there are no nodes: no row has id, type, x, y, z, radius and parent.");
  return CR_OK;
}

// And then by line, unless the first is a key to look for, which has none.
static int by_id(const void *a, const void *b) {
  const node *first = a, *second = b;
  if (first->id != second->id || !first->line)
    return (first->id > second->id) - (first->id < second->id);
  return (first->line > second->line) - (first->line < second->line);
}

static cr_status link_nodes(reader *self) {
  node *const nodes = self->nodes, *const end = nodes + self->count;
  qsort(nodes, self->count, sizeof *nodes, by_id);
  // Some programs count from 1, and give a root the parent 0.
  int64_t none = nodes->id > 0 ? 0 : -1;
  for (const node *at = nodes; at < end; at++) {
    none = at->parent_id == -1 ? -1 : none;
    if (at > nodes && at->id == at[-1].id)
      return FAIL_AT(at, "the id %" PRId64 " is also that of line %zu.", at->id, at[-1].line);
  }
  for (node *at = nodes; at < end; at++) {
    if (at->parent_id == none)
      continue;
    at->parent = bsearch(&(node){at->parent_id}, nodes, self->count, sizeof *nodes, by_id);
    if (!at->parent)
      return FAIL_AT(at, "the parent %" PRId64 " is missing: no row has that id.", at->parent_id);
    at->parent->child = at;
    at->parent->child_count++;
  }
  for (node *start = nodes, *at; start < end; start++) {
    for (at = start; at && !at->walk; at = at->parent)
      at->walk = start;
    if (at && at->walk == start)
      return FAIL_AT(at, "the node %" PRId64 " is its own ancestor: the parents form a cycle.",
                     at->id);
  }
  return CR_OK;
}

static cr_status parse(reader *self, const void *bytes, size_t size, cr_swc *swc) {
  cr_report *report = self->report;
  CR_TRY(decode(self, bytes, size));
  CR_TRY(read_rows(self));
  CR_TRY(link_nodes(self));
  const size_t count = swc->node_count = self->count;
  cr_lines *lines = &swc->lines;
  CR_TRY(CR_ALLOCATE(swc->points, 3 * count, report));
  CR_TRY(CR_ALLOCATE(swc->radii, count, report));
  CR_TRY(CR_ALLOCATE(swc->ids, count, report));
  CR_TRY(CR_ALLOCATE(swc->types, count, report));
  CR_TRY(CR_ALLOCATE(swc->nodes, 2 * count, report));
  CR_TRY(CR_ALLOCATE(swc->lone, count, report));
  CR_TRY(CR_ALLOCATE(lines->offsets, count + 1, report));
  size_t length = 0;
  for (size_t i = 0; i < count; i++) {
    const node *at = &self->nodes[i], *parent = at->parent;
    memcpy(swc->points + 3 * i, at->point, sizeof at->point);
    swc->radii[i] = at->radius;
    swc->ids[i] = at->id;
    swc->types[i] = at->type;
    if (!parent && !at->child)
      swc->lone[swc->lone_count++] = (int64_t)i;
    if (!parent || (parent->parent && parent->child_count == 1))
      continue;
    swc->nodes[length++] = parent - self->nodes;
    for (; at; at = at->child_count == 1 ? at->child : NULL)
      swc->nodes[length++] = at - self->nodes;
    lines->offsets[++lines->count] = (int64_t)length;
  }
  CR_TRY(CR_ALLOCATE(lines->points, 3 * length, report));
  CR_TRY(CR_ALLOCATE(lines->radii, length, report));
  for (size_t i = 0; i < length; i++) {
    memcpy(lines->points + 3 * i, swc->points + 3 * swc->nodes[i], sizeof(double[3]));
    lines->radii[i] = swc->radii[swc->nodes[i]];
  }
  return CR_OK;
}

cr_status cr_swc_parse(const void *bytes, size_t size, cr_swc *swc, cr_report *report) {
  if (swc)
    *swc = (cr_swc){0};
  if (!swc || (!bytes && size) || size > PTRDIFF_MAX)
    return CR_FAIL(report, CR_BAD_INPUT, "Give the file's bytes and size, and a cr_swc to fill.");
  reader self = {report, .places = {ID, TYPE, X, Y, Z, RADIUS, PARENT}};
  const cr_status status = parse(&self, bytes, size, swc);
  CR_FREE(self.text, self.nodes);
  if (status != CR_OK)
    cr_swc_release(swc);
  return status;
}

void cr_swc_release(cr_swc *swc) {
  if (!swc)
    return;
  CR_FREE(swc->points, swc->radii, swc->ids, swc->types, swc->nodes, swc->lone);
  cr_lines_release(&swc->lines);
  *swc = (cr_swc){0};
}
