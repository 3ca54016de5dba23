#include "Scene/Cylinders/Swc/rows.h"

#include "Common/memory.h"
#include "Scene/Cylinders/Swc/text.h"
#include "cellray/data.h"

#include <math.h>
#include <string.h>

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

cr_status cr_swc_read_rows(const char *text, cr_swc_rows *rows, cr_report *report) {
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
