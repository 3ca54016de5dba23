// What the files of the projector share.
#ifndef CR_STATE_H
#define CR_STATE_H

#include "CellProjection/Visibility/traversal.h"
#include "CellProjection/projector.h"
#include "CellProjection/record.h"

typedef struct {
  uint32_t page, place; // of the piece's first cell
} cr_shelving;

// Cells that need another program than the plain one wait for the end of their layer and page.
enum { CR_CAREFUL = 1, CR_GENTLE = 2, CR_TREATMENTS = 4 };
typedef struct {
  uint32_t *indices;
  size_t count, capacity;
} cr_waiting;

// Fills a parcel. Each thread has its own.
typedef struct {
  cr_parcel parcel;
  size_t vertex_capacity, index_capacity, texel_capacity, draw_capacity;
  cr_waiting waiting[CR_TREATMENTS];
  size_t cases[CR_CASES];
} cr_wrapper;

enum { CR_WRAPPERS = 16, CR_CULLS = 10, CR_LOOK_TEXELS = 4 };
enum { CR_HIDDEN = 9 }; // halvings, to CR_OPAQUE

struct cr_projector {
  const cr_scene *scene;
  cr_device device;
  cr_page *pages;
  size_t page_count, page_capacity;
  cr_shelving *shelvings; // by piece
  cr_adjacency adjacency;
  cr_traversal traversal;
  bool traverses; // this frame's items are the loose cells of the one piece, on the last page
  int pass;

  cr_stage stage;
  cr_lens lens;
  const cr_look *look; // NULL for X-rays
  cr_mask unordered;
  cr_mask opaque; // how often the transmission has halved; without flags if it cannot reach zero
  size_t items_at_cull;
  cr_order order;
  double slack;     // in the shaders' depth
  uint32_t *items;  // in the order of drawing; kept from frame to frame while that is CR_ANY_ORDER
  uint32_t *layers; // of each item
  size_t item_count, items_wrapped;
  cr_wrapper wrappers[CR_WRAPPERS];
  size_t parcels_ready, parcels_given;
  bool counted;
  cr_frame_counts counts;
};

cr_status cr_pages_fill(cr_projector *self, cr_report *report);

static inline size_t cr_item_page(const cr_projector *self, uint32_t item) {
  return self->traverses ? self->page_count - 1
                         : self->shelvings[item / (CR_ITEMS_A_CELL * CR_PACKET_CELLS)].page;
}

// Writes a cell's terms as they lie in its page.
void cr_page_write_cell(const cr_page *page, const cr_piece *piece, int cell, int pass,
                        float *texels);

// NULL where every cell counts.
const cr_sieve *cr_look_sieve(const cr_look *look);

bool cr_look_wants(const cr_projector *self, const cr_piece *piece, int cell);

// Writes what comes before the cell's record, and returns the number of texels.
int cr_look_describe(const cr_projector *self, const cr_piece *piece, int cell,
                     cr_texel texels[CR_LOOK_TEXELS], bool *gentle);

cr_status cr_wrapper_fill(cr_wrapper *wrapper, const cr_projector *projector, size_t first,
                          size_t count, cr_report *report);
void cr_wrapper_release(cr_wrapper *wrapper);

#endif
