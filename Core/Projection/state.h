// What the files of the projector share.
#ifndef CR_PROJECTION_STATE_H
#define CR_PROJECTION_STATE_H

#include "Projection/projector.h"
#include "Projection/record.h"
#include "Visibility/visibility.h"

typedef struct {
  uint32_t page, place; // of the piece's first cell
} cr_shelving;

// Fills a parcel. Each thread has its own.
typedef struct {
  cr_parcel parcel;
  size_t vertex_capacity, index_capacity, texel_capacity, draw_capacity;
  uint32_t *held; // indices of careful cells, which wait for the end of their layer and page
  size_t held_count, held_capacity;
  size_t cases[CR_CASES];
} cr_wrapper;

enum { CR_WRAPPERS = 16 };

struct cr_projector {
  const cr_scene *scene;
  cr_device device;
  cr_page *pages;
  size_t page_count, page_capacity;
  cr_shelving *shelvings; // by piece
  cr_adjacency adjacency;

  cr_stage stage;
  cr_lens lens;
  cr_mask unordered;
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

cr_status cr_wrapper_fill(cr_wrapper *wrapper, const cr_projector *projector, size_t first,
                          size_t count, cr_report *report);
void cr_wrapper_release(cr_wrapper *wrapper);

#endif
