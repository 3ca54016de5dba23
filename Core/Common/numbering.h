// Gives each distinct key the next number, from 0: a hash table for points and shared nodes.
#pragma once

#include "Common/report.h"

#include <stdint.h>

typedef struct {
  uint64_t words[3];
} cr_key;

// Zero it to start.
typedef struct {
  cr_key *keys; // by number
  size_t count, capacity;
  uint32_t *slots; // a number plus one, or zero where free
  size_t slot_count;
} cr_numbering;

// The key is new if `number` equals the count before the call.
cr_status cr_numbering_add(cr_numbering *numbering, cr_key key, uint32_t *number,
                           cr_report *report);
void cr_numbering_release(cr_numbering *numbering);

// Equal for equal coordinates.
cr_key cr_key_of_point(const double point[3]);
uint64_t cr_key_hash(cr_key key);
