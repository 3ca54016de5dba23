#include "Scene/Cylinders/Swc/text.h"

#include "Common/memory.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>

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

cr_status cr_text_decode(const unsigned char *bytes, size_t size, char **text, cr_report *report) {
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
bool cr_word_to_number(cr_word word, double *number, char *mark) {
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
