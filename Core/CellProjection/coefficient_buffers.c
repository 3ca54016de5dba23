// A scene's coefficients, laid out for texture buffers.
#include "CellProjection/state.h"

#include "CellProjection/grid_cells.h"
#include "Common/memory.h"

#include <string.h>

static cr_page page_for(const cr_piece *piece) {
  static const cr_page_shape shapes[CR_SHAPES] = {[CR_TETRAHEDRA] = CR_TETRAHEDRON_PAGE,
                                                  [CR_HEXAHEDRA] = CR_HEXAHEDRON_PAGE,
                                                  [CR_VOXELS] = CR_VOXEL_PAGE};
  cr_page page = {shapes[piece->shape]};
  for (int field = 0; field < CR_FIELDS; field++) {
    const int channels = page.channels[field] = piece->channels[field];
    const int terms =
        piece->shape == CR_VOXELS || !channels ? 0 : cr_piece_term_count(piece, field);
    page.degrees[field] = channels ? piece->degrees[field] : 0;
    page.texels[field] = channels == 1 ? (terms + 3) / 4 : terms;
  }
  if (piece->shape == CR_VOXELS) {
    const cr_voxels *voxels = piece->geometry;
    memcpy(page.size, voxels->grid.size, sizeof page.size);
    page.presence = voxels->presence;
    page.fill = voxels->fill;
    for (int k = 0; k < 3 && piece->lows; k++)
      page.bricks[k] = voxels->bricks[k];
    page.lows = piece->lows;
    page.highs = piece->highs;
  }
  return page;
}

static bool takes(const cr_page *page, const cr_page *wanted, size_t cells, size_t most_texels) {
  return page->shape == wanted->shape && page->shape != CR_VOXEL_PAGE &&
         !memcmp(page->degrees, wanted->degrees, sizeof page->degrees) &&
         !memcmp(page->channels, wanted->channels, sizeof page->channels) &&
         (page->cells + cells) * (size_t)(page->texels[0] + page->texels[1]) <= most_texels;
}

cr_status cr_pages_fill(cr_projector *self, cr_report *report) {
  const cr_packer *packer = &self->scene->packer;
  CR_TRY(CR_ALLOCATE(self->shelvings, packer->count, report));
  for (size_t i = 0; i < packer->count; i++) {
    const cr_page wanted = page_for(&packer->pieces[i]);
    const size_t cells = (size_t)packer->pieces[i].count;
    size_t page = wanted.shape == CR_VOXEL_PAGE ? 0 : self->page_count;
    while (page && !takes(&self->pages[page - 1], &wanted, cells, self->device.buffer_texels))
      page--;
    if (!page) {
      CR_TRY(CR_RESERVE(self->pages, self->page_capacity, self->page_count + 1, report));
      self->pages[self->page_count] = wanted;
      page = ++self->page_count;
    }
    self->shelvings[i] = (cr_shelving){(uint32_t)page - 1, (uint32_t)self->pages[page - 1].cells};
    self->pages[page - 1].cells += cells;
  }
  if (packer->count == 1 && packer->pieces->shape == CR_VOXELS) {
    const cr_piece kind = cr_loose_kind(packer->pieces);
    CR_TRY(CR_RESERVE(self->pages, self->page_capacity, self->page_count + 1, report));
    self->pages[self->page_count] = page_for(&kind);
    self->pages[self->page_count++].loose = true;
  }
  return CR_OK;
}

const cr_page *cr_projector_pages(const cr_projector *self, size_t *count) {
  *count = self->page_count;
  return self->pages;
}

// `source` is [channel][number].
static void write_pass(const float *source, size_t count, int channels, int pass, float *target) {
  if (channels == 1)
    memcpy(target, source, count * sizeof *target);
  for (size_t i = 0; i < count && channels > 1; i++)
    for (int k = 0, band = pass * CR_PASS_BANDS; k < CR_PASS_BANDS; k++, band++)
      target[CR_PASS_BANDS * i + (size_t)k] =
          band < channels ? source[(size_t)band * count + i] : 0;
}

void cr_page_write_cell(const cr_page *page, const cr_piece *piece, int cell, int pass,
                        float *texels) {
  memset(texels, 0, (size_t)(page->texels[0] + page->texels[1]) * sizeof(cr_texel));
  for (int field = 0; field < CR_FIELDS; field++)
    write_pass(cr_piece_terms(piece, field, cell), (size_t)cr_piece_term_count(piece, field),
               piece->channels[field], pass, texels + 4 * field * page->texels[0]);
}

void cr_projector_write_page(const cr_projector *self, size_t page, int pass, float *texels) {
  const int *sizes = self->pages[page].texels;
  const size_t stride = 4 * (size_t)(sizes[0] + sizes[1]);
  for (size_t i = 0; i < self->scene->packer.count; i++) {
    const cr_piece *piece = &self->scene->packer.pieces[i];
    for (int cell = 0; self->shelvings[i].page == page && cell < piece->count; cell++)
      cr_page_write_cell(&self->pages[page], piece, cell, pass,
                         texels + (self->shelvings[i].place + (size_t)cell) * stride);
  }
}

void cr_projector_write_voxels(const cr_projector *self, size_t page, int field, int pass,
                               float *values) {
  const cr_piece *piece = self->scene->packer.pieces;
  for (size_t i = 0; self->shelvings[i].page != page; i++)
    piece++;
  write_pass(piece->terms[field], ((const cr_voxels *)piece->geometry)->point_count,
             piece->channels[field], pass, values);
}
